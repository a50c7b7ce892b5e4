import type { Link } from "./markdown/page.js";
import { asWritten } from "./markdown/prepare.js";

export function isUrl(kind: Link["kind"]): boolean {
  return kind === "link" || kind === "image" || kind === "href" || kind === "src";
}

/** Whether a link stays within the repository or its site. */
export function isInternal({ url, kind }: Link): boolean {
  const elsewhere = isUrl(kind) ? /^([a-z][a-z\d+.-]*:|\/\/)/i : /^(https?|mailto):/;
  return url !== "" && (asWritten(url) !== url || !elsewhere.test(url));
}

/** Both decoded, and without the query or the `#`. */
export function partsOf({ url, kind }: Link): { path: string; fragment: string } {
  if (kind === "label" || kind === "name") return { path: url, fragment: "" };
  const [address = "", ...rest] = url.split("#");
  return { path: decoded(address.split("?")[0] ?? ""), fragment: decoded(rest.join("#").split(":~:")[0] ?? "") };
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // A lone percent sign stands for itself.
    return text;
  }
}
