const utf16 = (text) => Buffer.from(text, "utf16le");

/** Ways in which editors save text. Windows-1252 is right for Latin letters and curly quotes only. */
export const SAVED_AS = {
  "UTF-8 with a BOM": (text) => Buffer.from(`\uFEFF${text}`),
  "UTF-16 LE": (text) => utf16(`\uFEFF${text}`),
  "UTF-16 BE": (text) => utf16(`\uFEFF${text}`).swap16(),
  "UTF-16 with no BOM": utf16,
  "Windows-1252": (text) => Buffer.from(text.replaceAll("“", "\x93").replaceAll("”", "\x94"), "latin1"),
  CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
};
