import type { Finding } from "../findings/finding.js";

/** The envelope of `findings.json`. */
export function findingsJson(findings: Finding[]): string {
  return toJson({ version: 1, findings });
}

/** Also escapes the controls that JSON allows but a terminal would obey. */
export function toJson(value: object): string {
  const text = JSON.stringify(value, null, 2).replace(
    /[\u007F-\u009F\u202A-\u202E\u2066-\u2069]/g,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return `${text}\n`;
}
