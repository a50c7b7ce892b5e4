import { squash } from "../common/text.js";

/** A literal, read the same from a page and from code. A number with a known unit is in seconds or bytes. */
export type Value =
  | { type: "number"; amount: number; unit?: Unit | undefined }
  | { type: "boolean"; isOn: boolean }
  | { type: "text"; text: string; isSymbol: boolean };

type Unit = { of: "time" | "size"; factor: number };

const UNITS: [RegExp, Unit["of"], number][] = [
  [/^(ns|nanos?|nanoseconds?)$/, "time", 1e-9],
  [/^(us|micros?|microseconds?)$/, "time", 1e-6],
  [/^(ms|msecs?|millis?|milliseconds?)$/, "time", 1e-3],
  [/^(s|secs?|seconds?)$/, "time", 1],
  [/^(m|mins?|minutes?)$/, "time", 60],
  [/^(h|hrs?|hours?)$/, "time", 3600],
  [/^(d|days?)$/, "time", 86400],
  [/^(b|bytes?)$/, "size", 1],
  [/^(k|ki?b|k[a-z]{3}bytes?)$/, "size", 2 ** 10],
  [/^(mi|mi?b|m[a-z]{3}bytes?)$/, "size", 2 ** 20],
  [/^(gi?|gi?b|g[a-z]{3}bytes?)$/, "size", 2 ** 30],
];
/** What a bare number may be counted in, against another: thousandths, minutes, kibibytes, percent. */
const SCALES = [1, 100, 1e3, 1e6, 1e9, 60, 6e4, 3600, 36e5, 86400, 864e5, 2 ** 10, 2 ** 20, 2 ** 30];
const WRAPPER =
  /^(?:Some|new|Optional\.of|String::from|PathBuf::from|(?:ptr|pointer)\.\w+|[A-Z]\w*[lL]evel|(?:\w+\.)?(?:[uU]?[iI]nt\d*|Bool|String)|float\d*|time\.Duration|Path|Expect::\w+)\((.*)\)$|^(.*)\.(?:to_string|to_owned|into|freeze|to_i)(?:\(\))?$|^-> *\{ *(.*?) *\}$|^(.*) as \w+$|^\[("[^"]*"|'[^']*')\]$/;
const NUMBER = /^(-?\d[\d_]*(?:,\d{3})*(?:\.\d+)?(?:e\d+)?)(?:[lLfF]|_?[uif](?:\d+|size))?$/;
const NOTHING = /^(null|nil|none|undefined|n\/?a|empty|unset|required|optional|auto|default|unlimited|nothing|blank)$/i;

/** `isProse` is for a page, where text needs no quotes. Undefined for what is computed or says that there is no value. */
export function readValue(source: string, isProse = false): Value | undefined {
  const written = source.trim();
  const inner = WRAPPER.exec(written)?.slice(1).find(Boolean);
  if (inner) return readValue(inner, isProse);
  const quoted = /^(?:"([^"\\]*)"|'([^'\\]*)'|:(\w+))$/.exec(written)?.slice(1).join("");
  const text = quoted ?? written;
  const isFree = isProse || quoted !== undefined;
  if (/^(Boolean\.)?(true|false)$/i.test(text) || (isFree && /^(yes|no|on|off|enabled|disabled)$/i.test(text)))
    return { type: "boolean", isOn: /(true|yes|^on|^enabled)$/i.test(text) };
  // `255 characters`
  const number = quantityOf(text) ?? (isProse ? quantityOf(text.replace(/(?<=^\d+) [a-z]+s$/, "")) : undefined);
  if (number || text === "" || (isProse && NOTHING.test(text)) || /[${}<>~%]/.test(text)) return number;
  if (text === "127.0.0.1") return readValue("localhost", true);
  if (quoted !== undefined) return { type: "text", text, isSymbol: false };
  const variant = /^(?:[A-Z]\w*(?:\.|::))+([A-Z]\w*)$/.exec(text)?.[1];
  if (variant) return { type: "text", text: variant, isSymbol: true };
  // `App.defaults.size` on a page refers to another setting.
  return isProse && !/^[A-Z]\w*\.\w+\.\w/.test(text) && /^[\w./:@-]*\w\/?$/.test(text)
    ? { type: "text", text, isSymbol: false }
    : undefined;
}

/** Undefined when the two cannot be compared, as a number and a word. */
export function agree(stated: Value, actual: Value): boolean | undefined {
  if (stated.type === "text" && actual.type === "text") {
    const [a, b] = [stated, actual].map(({ text }) => squash(text.split(/[ ,]+/).sort().join())) as [string, string];
    // A path or a class may be written in full or in short.
    const isLetter = a !== b && Math.min(a.length, b.length) === 1;
    if (!isLetter && (a.includes(b) || b.includes(a))) return a === b || undefined;
    // A class may have several names.
    return stated.isSymbol === actual.isSymbol && !/^\w+(\.\w+)*\.[A-Z]\w+$/.test(stated.text) ? false : undefined;
  }
  if (stated.type === "boolean" && actual.type === "boolean") return stated.isOn === actual.isOn;
  if (stated.type !== "number" || actual.type !== "number") return undefined;
  if (stated.unit && actual.unit && stated.unit.of !== actual.unit.of) return undefined;
  const [a, b] = [stated, actual].map(({ amount, unit }) => amount * (unit?.factor ?? 1)) as [number, number];
  // Pages and code both mix kilobytes with kibibytes.
  const slack = (stated.unit ?? actual.unit)?.of === "size" ? 0.075 : 1e-9;
  const isClose = (x: number, y: number): boolean => Math.abs(x - y) <= slack * Math.abs(y);
  if (isClose(a, b) || (!(stated.unit && actual.unit) && stated.amount === actual.amount)) return true;
  if (stated.unit && actual.unit) return false;
  const scales = stated.unit || actual.unit ? SCALES : [1e3, 1e6, 1e9, 2 ** 10, 2 ** 20];
  return scales.some((scale) => isClose(a * scale, b) || isClose(a, b * scale)) ? undefined : false;
}

/** `30`, `30s`, `30 * time.Second`, `Duration.ofSeconds(30)`, `timedelta(seconds=30)`, `30.seconds`, `1 << 10`. */
function quantityOf(text: string): Value | undefined {
  const call = /^[\w.:]*?(?:from_?|of)?([a-z]+)\((?:(\w+)=)?([^()]+)\)$/i.exec(text);
  const factors = call
    ? [...(call[3] as string).split("*"), call[2] ?? (call[1] as string)]
    : text
        .replace(/^(-?[\d.,]*\d)[ .]?([a-z]{1,12})$/i, (all, amount, word) =>
          unitOf(word) ? `${amount}*${word}` : all,
        )
        .split("*");
  let [amount, unit]: [number, Unit | undefined] = [1, undefined];
  if (/^(Duration(\.|::)ZERO|TimeSpan\.Zero|(datetime\.)?timedelta\(0?\))$/.test(text))
    return { type: "number", amount: 0 };
  if (!/\d|^time\./.test(text)) return undefined;
  for (const factor of factors.map((each) => each.trim())) {
    const [digits, shift] = [NUMBER.exec(factor)?.[1], /^(\d+) *<< *(\d+)$/.exec(factor)];
    if (/^0\d/.test(factor)) return undefined;
    if (digits) amount *= Number(digits.replace(/[_,]/g, ""));
    else if (shift) amount *= Number(shift[1]) * 2 ** Number(shift[2]);
    else if (unit) return undefined;
    else {
      unit = unitOf(factor.replace(/^\w+\./, ""));
      if (!unit) return undefined;
    }
  }
  return { type: "number", amount, unit };
}

function unitOf(word: string): Unit | undefined {
  const [, of, factor = 1] = UNITS.find(([pattern]) => pattern.test(word === "M" ? "mb" : word.toLowerCase())) ?? [];
  return of && { of, factor };
}
