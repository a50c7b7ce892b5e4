const MASK = "[redacted]";

/** Tokens that their issuers made recognisable. */
const TOKEN = new RegExp(
  `\\b(?:${[
    "(?:AKIA|ASIA)[A-Z0-9]{16}\\b",
    "gh[pousr]_[A-Za-z0-9]{30,}",
    "github_pat_\\w{30,}",
    "glpat-[\\w-]{20,}",
    "xox[abeprs]-[\\w-]{16,}",
    "sk-(?=[\\w-]{0,200}\\d)[\\w-]{20,}",
    "[sr]k_(?:live|test)_[A-Za-z0-9]{16,}",
    "AIza[\\w-]{35}",
    "(?:npm|hf)_[A-Za-z0-9]{30,}",
    "pypi-AgE[\\w-]{30,}",
    "SG\\.[\\w-]{20,40}\\.[\\w-]{30,}",
    "eyJ[\\w-]{10,2000}\\.eyJ[\\w-]{10,8000}\\.[\\w-]{10,}",
  ].join("|")})`,
  "g",
);
/** Each has the text to keep as its first group. */
const IN_CONTEXT = [
  /(:\/\/[^\s:/@"'`]{0,100}:)(?![$<{%*]|pass(?:word)?@)[^\s/@"'`]{3,200}(?=@)/g,
  /(hooks\.slack\.com\/services\/|discord(?:app)?\.com\/api\/webhooks\/)[\w/-]{20,}/g,
  /(\b(?:Bearer|Basic) )(?=[\w.~+/-]{0,200}\d)[\w.~+/-]{20,}=*/g,
];
/** A value assigned to a name that promises a secret. */
const ASSIGNED =
  /((?:secret|token|passw(?:or)?d|passphrase|credential|(?:api|access|account|private|secret|signing)[_-]?key)s?["']?\]?(?:: ?&?(?:str|string|String))?[ \t]{0,20}(?::=|=>|[:=])[ \t]{0,20})(?:(["'`])([^\s"'`]{6,500})(?=\2)|([\w+/=!@#%^&*~-]{8,500})(?=[ \t]*$|[;&"' ]))/gim;
const KEY_BLOCK = /(-----BEGIN [A-Z ]{0,30}PRIVATE KEY[A-Z ]{0,10}-----)((?:[^-]|-(?!----)){0,20000})/g;
/** A full line of a key, or the short last one. `\n` in a string is not part of it. */
const KEY_LINE = /(?<!\\)(?:[A-Za-z0-9+/]{40,}=*|[A-Za-z0-9+/]{1,39}=*(?=(?:\\[rn]|[\s"'+,]){0,40}$))/g;
const PLACEHOLDER = /^[$<{%[]|[$#]\{|\{\{|^(https?:|\.{0,2}\/\w+\/)|your|example|xxxx|\.\.\.|\*\*\*/i;
const NAME = /^[A-Z]+\d?(_[A-Z\d]+)+$|^[a-z_.-]*(pass|secret|token|key|credential)[a-z_.-]*$/i;

/** Masks credentials. Every line stays where it is. */
export function redact(text: string): string {
  // Code that only looks for a key's first line has no key after it.
  let clean = text.replace(KEY_BLOCK, (whole, begin: string, body: string) =>
    /[A-Za-z0-9+/]{40}/.test(body) ? begin + body.replace(KEY_LINE, MASK) : whole,
  );
  clean = clean.replace(TOKEN, MASK);
  for (const pattern of IN_CONTEXT) clean = clean.replace(pattern, `$1${MASK}`);
  return clean.replace(ASSIGNED, (whole, name: string, quote = "", quoted?: string, bare?: string) =>
    looksSecret(name, quoted ?? bare ?? "", quoted !== undefined) ? name + quote + MASK : whole,
  );
}

/** Names, placeholders and templates are evidence, so they stay. */
function looksSecret(name: string, value: string, isQuoted: boolean): boolean {
  if (PLACEHOLDER.test(value) || !/[A-Za-z]/.test(value)) return false;
  if (/\d\D+\d|\d{4}/.test(value)) return true;
  if (NAME.test(value)) return false;
  // Without quotes it is most often a variable or a type, and a `token` is as often a parser's.
  if (!isQuoted) return /\d{3}|[!@#%^&*]\w*\d|\d[!@#%^&*]/.test(value);
  return /^(pass|secret)/i.test(name) || /[\d!@#%^&*]|^[A-Za-z+/]{24,}=*$/.test(value);
}
