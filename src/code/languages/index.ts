import { cpp } from "./cpp.js";
import { csharp } from "./csharp.js";
import { go } from "./go.js";
import { java } from "./java.js";
import { javascript } from "./javascript.js";
import type { Language } from "./language.js";
import { php } from "./php.js";
import { python } from "./python.js";
import { ruby } from "./ruby.js";
import { rust } from "./rust.js";
import { tsx, typescript } from "./typescript.js";

const BY_EXTENSION: ReadonlyMap<string, Language> = new Map(
  [typescript, tsx, javascript, python, rust, go, java, csharp, ruby, php, cpp].flatMap((language) =>
    language.extensions.map((extension) => [extension, language] as const),
  ),
);

export function extensionOf(path: string): string {
  return /\.(\w+)$/.exec(path)?.[1]?.toLowerCase() ?? "";
}

export function languageOf(path: string): Language | undefined {
  return BY_EXTENSION.get(extensionOf(path));
}
