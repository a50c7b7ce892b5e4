/** Every Markdown report opens with its title and its counts. Front matter may have been put before them. */
const OPENING =
  /^(---\n[\s\S]*?\n---\n)?\s*# Docs (audit|health)\b.*\n\n(\*\*)?(Nothing new|The audit is incomplete|No (new )?findings|[\d,]+ (new|reopened|findings?)\b)/;

/** A finding as Markdown and as a terminal shows it: a line that ends in its id, and the code indented under that. */
const FINDING =
  /^(- (\[.\] )?\*\*(critical|high|medium|low)\b.* · `[\da-f]{12}`\)|.* · (new|reopened|open|dismissed) · [\da-f]{12})$(\n\n? {2}.*)*/gm;

/** Whether a page is a report of ours that someone saved. It names every gap and documents none. */
export function isOwnReport(text: string): boolean {
  return OPENING.test(text);
}

/** A page less whatever was saved or pasted into it from our reports. Line numbers stay. */
export function withoutOwnReports(text: string): string {
  if (isOwnReport(text)) return "";
  return text.includes(" · ") ? text.replace(FINDING, (found) => found.replace(/.+/g, "")) : text;
}
