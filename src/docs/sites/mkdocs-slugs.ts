import { stringAt } from "../data.js";
import { TAG } from "../yaml.js";

/** The function that `toc.slugify` names. Undefined for one we do not know. */
export function slugger(extensions: Map<string, unknown>): ((text: string) => string) | undefined {
  const toc = extensions.get("toc");
  const separator = stringAt(toc, "separator") ?? "-";
  const named =
    (stringAt(toc, "slugify") ?? stringAt(toc, "slugify", TAG) ?? stringAt(toc, "slugify", "object") ?? "")
      .split(":")
      .at(-1) ?? "";
  const withoutIcons = (text: string): string =>
    text.replace(/:[a-z][\w+-]*:/g, extensions.has("pymdownx.emoji") ? "" : "$&");
  if (named.startsWith("pymdownx.slugs.")) {
    const lowers = named.endsWith(".slugify")
      ? stringAt(toc, "slugify", "kwds", "case") !== undefined
      : !named.includes("cased");
    return (text) =>
      (lowers ? withoutIcons(text).toLowerCase() : withoutIcons(text))
        .trim()
        .replace(/[^\p{L}\p{N}_ -]/gu, "")
        .replaceAll(" ", separator);
  }
  if (named !== "" && !named.startsWith("markdown.extensions.toc.")) return undefined;
  return (text) => {
    const letters = named.endsWith("unicode")
      ? withoutIcons(text)
      : withoutIcons(text)
          .normalize("NFKD")
          .replace(/\P{ASCII}/gu, "");
    const words = letters
      .replace(/[^\p{L}\p{N}_\s-]/gu, "")
      .trim()
      .toLowerCase();
    return words.replace(separator === "-" ? /[-\s]+/g : /[_\s]+/g, separator);
  };
}
