import { isUtf8 } from "node:buffer";

export interface Decoded {
  text: string;
  /** Set when the text may not be what its author saw. It completes a sentence that starts with the file's name. */
  warning?: string;
}

/** One character of UTF-8 beyond ASCII, or else one byte that cannot be UTF-8, in bytes spelled as Latin-1. */
const BEYOND_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
/** A comment in the first two lines, as Python, Ruby, Emacs and Vim read it; XML; HTML; CSS. */
const DECLARATIONS = [
  /^(?:.*\r?\n)?[ \t]*(?:[#;%]|\/[/*]|<!--|--|\.\. ).*?coding[ \t]*[:=][ \t]*([\w-]+)/,
  /^<\?xml[^>]*encoding=["']([\w-]+)/,
  /^\s*<[\s\S]*?\bcharset=["']?([\w-]+)/i,
  /^@charset "([\w-]+)/,
];
/** Names that the web's list of encodings lacks. */
const ALIASES: Record<string, string> = {
  cp874: "windows-874",
  cp932: "sjis",
  cp936: "gbk",
  cp949: "euc-kr",
  cp950: "big5",
  "mac-roman": "macintosh",
};

/** The text in `bytes`, without a BOM. */
export function decodeBytes(bytes: Buffer): Decoded {
  const wide = decodeWide(bytes);
  if (wide !== undefined) return { text: wide };
  const hasBom = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const body = hasBom ? bytes.subarray(3) : bytes;
  if (isUtf8(body)) return { text: (body.includes("\x1b$B") && decodeAs("iso-2022-jp", body)) || body.toString() };
  // Binary data is not worth a guess.
  if (body.subarray(0, 8000).includes(0)) return { text: "\0" };
  const head = hasBom ? "" : body.toString("latin1", 0, 1024);
  const label = DECLARATIONS.map((pattern) => pattern.exec(head)?.[1]?.toLowerCase()).find(Boolean);
  const text = label && decodeDeclared(label, body);
  return text ? { text } : guess(body, hasBom);
}

/** Nothing tells one legacy code page from another, so this always warns. */
function guess(bytes: Buffer, hasBom: boolean): Decoded {
  const spelled = bytes.toString("latin1");
  const western = decodeAs("windows-1252", bytes) ?? spelled;
  const count = { sound: 0, stray: 0 };
  let first: number | undefined;
  const mended = spelled.replace(BEYOND_ASCII, (found, at: number) => {
    const end = at + found.length;
    const isSound = found.length > 1 && isUtf8(bytes.subarray(at, end));
    count[isSound ? "sound" : "stray"]++;
    if (!isSound) first ??= at;
    return isSound ? bytes.toString("utf8", at, end) : western.slice(at, end);
  });
  const line = spelled.slice(0, first).split(/\r\n?|\n/).length;
  const isMostlyUtf8 = hasBom || count.sound >= count.stray;
  const what = isMostlyUtf8
    ? `has a stray byte on line ${line} that is not UTF-8`
    : `is not UTF-8 (see line ${line}), and its encoding was guessed to be Windows-1252`;
  return { text: isMostlyUtf8 ? mended : western, warning: `${what}; save it as UTF-8` };
}

function decodeDeclared(label: string, bytes: Buffer): string | undefined {
  const name = label.replaceAll("_", "-").replace(/-(unix|dos)$/, "");
  const spellings = [ALIASES[name] ?? name, name.replace("-", ""), name.replace(/^euc(?!-)/, "euc-")];
  const known = spellings.map((spelling) => decodeAs(spelling, bytes));
  return known.find(Boolean);
}

/** Undefined when Node does not know the encoding, or the bytes are not in it. */
function decodeAs(encoding: string, bytes: Buffer): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Without `stream`, Node 20 takes a Latin-1 shortcut that loses curly quotes and the euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

function decodeWide(bytes: Buffer): string | undefined {
  const mark = bytes.length % 4 === 0 ? bytes.toString("hex", 0, 4) : "";
  if (mark === "fffe0000" || mark === "0000feff") {
    const read = (at: number): number => (bytes[0] ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
    const points = Array.from({ length: bytes.length / 4 - 1 }, (_, index) => read(4 + index * 4));
    return points.map((point) => String.fromCodePoint(point > 0x10ffff ? 0xfffd : point)).join("");
  }
  const order = utf16Order(bytes);
  return order && new TextDecoder(order).decode(bytes);
}

function utf16Order(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (bytes.length < 4 || bytes.length % 2 || (bytes[0] && bytes[1])) return undefined;
  // With no BOM, mostly Latin text shows as a zero in every other byte.
  const head = [...bytes.subarray(0, 512)];
  const zerosAt = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.min(even, odd) > 0 || Math.max(even, odd) < head.length * 0.35) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}
