// Finds the entries of a page. It shares no code with the product, whose faults it would otherwise share too.
export const PAGE = /\.(md|mdx|rst)$/;
export const ASIDE =
  /change(log|s)|history|release|news|migrat(e|ing|ion)(?!s)|upgrad|whats.?new|deprecat|blog|contribut|versioned|generated|internal|i18n|(^|\/)(de|es|fr|ja|ko|pt|ru|zh)([-_]\w+)?\//i;
const ITEM =
  /^\s*(?:\* +-|[-*+]|\d+\.|\.\. (?:\w+:)?(?:data|option|envvar|confval|attribute|method|function|macro)::) +(.*)/;
/** An entry's lead: emphasis, the mark of code, a short flag and a sigil, and then the name and the rest. */
const LEAD =
  /^[*_]{0,2}(`*|<code>)(?:-\w,? +|-\w`+, `+)?[.:$#]?(-{0,2}[A-Za-z](?:[A-Za-z\d]|(?:[_.#-]|__|::|->)(?=\w))*)(.*)/;

/** Letters and digits only, so that name styles do not matter. A dotted key is known by its last segment. */
export const squash = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "");
export const lastSegment = (name) => name.split(/\.|::|#|->/).at(-1);
export const idOf = (name) => squash(lastSegment(name));
export const wordsOf = (name) => lastSegment(name).match(/[A-Z]+\d*(?![a-z])|[A-Z]?[a-z\d]+/g) ?? [];
const indentOf = (line) => line.search(/\S/);

/** Matches a name in any case and style, after a prefix such as `--no-` or `APP_`, and as an accessor. */
export const mentionOf = (name) =>
  new RegExp(`(?<![a-z\\d])(?:[gs]et|is|with)?${wordsOf(name).join("(?:\\\\?[-_])?")}(?!(?:\\\\?[-_])?[a-z\\d])`, "gi");

/** The name that a heading, cell or item starts with, unless that is prose, a link, a file, a Java path, a header or a key press. */
function subjectOf(lead) {
  const [, mark, name, rest] = LEAD.exec(lead.replaceAll("\\_", "_").trim()) ?? [];
  if (!name || /\.(js|ts|json|ya?ml|toml|md|txt|html|xml|py|rb|h)$|^(com|org|io|java)\.|^[A-Z][a-z]+-/.test(name))
    return undefined;
  const isShaped = /^--|[a-z\d][_.-][a-z]|[a-z\d][A-Z]|[A-Z\d]_[A-Z]/.test(name);
  const standsAlone = /^[*_]*\s*($|[(:=<[{?!]|[-–—] )/.test(rest);
  const isCode = mark && /^(`|<|\s*[(:=[{?!]|\s+[A-Z]+\b|\s+<)/.test(rest);
  return isCode || (!mark && isShaped && standsAlone) ? name : undefined;
}

/**
 * Each line's `kind`, the `end` of its block and, if it starts an entry, that entry's `name` and `list`.
 * A `frame`, such as a fence, a table's header or a tag, cannot go without breaking the page.
 */
export function outline(file, lines) {
  const isRst = file.endsWith(".rst");
  const isRule = (line = "") => (isRst ? /^([=\-~^"'*+#`.])\1{2,}\s*$/ : /^(={3,}|-{3,})\s*$/).test(line);
  const isDivider = (line) => /^[\s|:]*-[\s|:-]*$/.test(line) && line.includes("|");
  const after = (at, isEnd) => {
    do at++;
    while (at < lines.length && !isEnd(lines[at], at));
    return at;
  };
  const [frame, styles] = [{ kind: "frame" }, []];
  let [fence, inTable, borders] = [lines[0] === "---" ? "---" : undefined, false, 0];

  const parts = lines.map((line, at) => {
    const [next, depth, text] = [lines[at + 1] ?? "", indentOf(line), { kind: "text", end: at + 1 }];
    const block = (kind, lead) => ({
      kind,
      lead,
      depth,
      end: after(at, (other) => other.trim() && indentOf(other) <= depth),
    });
    if (fence) {
      if (at === 0 || !line.trim().startsWith(fence)) return fence === "---" ? frame : text;
      fence = undefined;
      return frame;
    }
    fence = isRst ? undefined : /^\s*(`{3,}(?!.*`)|~{3,})/.exec(line)?.[1];
    const isBorder = isRst && /^\s*=+( +=+)+\s*$/.test(line);
    if (isBorder) borders = next.trim() ? borders + 1 : 0;
    if (fence || isBorder) return frame;
    if (borders) return borders > 1 && line.trim() ? block("row", line.trim().split(/ {2,}/)[0]) : frame;
    inTable = isDivider(line) || (inTable && line.includes("|"));
    if (isDivider(line) || isDivider(next) || isRule(line)) return frame;
    if (inTable) return { ...text, kind: "row", lead: line.replace(/^\s*\|/, "").split("|")[0] };

    const [, hashes, title] = (!isRst && /^(#{1,6}) +(.*)/.exec(line)) || [];
    if (hashes) return { kind: "heading", lead: title, depth: hashes.length };
    if (line.trim() && isRule(next)) {
      const over = isRst && lines[at - 1] === next ? 1 : 0;
      if (!styles.includes(next[0] + over)) styles.push(next[0] + over);
      return {
        kind: "heading",
        lead: line,
        over,
        under: 1,
        depth: 1 + (isRst ? styles.indexOf(next[0] + over) : "=-".indexOf(next[0])),
      };
    }
    const parent = () => lines.slice(0, at).findLast((other) => other.trim() && indentOf(other) < depth);
    if (isRst && /^\s+- /.test(line) && /^\s*\* -/.test(parent())) return frame; // A further cell of a list-table.
    const item = ITEM.exec(line)?.[1];
    if (item) return block("item", item);
    if (line.trim() && !lines[at - 1]?.trim()) {
      if (isRst && indentOf(next) > depth && !/^\s*\.\. /.test(line)) return block("term", line);
      if (!isRst && next.startsWith(": "))
        return { kind: "term", lead: line, depth, end: after(at, (other) => /^[^:\s]/.test(other)) };
    }
    return /^\s*(<\/?[A-Za-z]|:::|!!!|\.\. |import |\|)|::$/.test(line) ? frame : text;
  });

  parts.forEach((part, at) => {
    if (part.kind === "heading") {
      const next = after(at, (_, to) => parts[to].kind === "heading" && parts[to].depth <= part.depth);
      part.end = next - (parts[next]?.over ?? 0);
    }
    const isAbove = (other) => other.kind === "heading" && (part.kind !== "heading" || other.depth < part.depth);
    part.name = part.lead && subjectOf(part.lead);
    if (part.name) part.list = `${file} ${parts.slice(0, at).findLastIndex(isAbove)} ${part.kind} ${part.depth}`;
  });
  return parts;
}
