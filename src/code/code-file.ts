import { digest } from "../common/hash.js";
import { lazy } from "../common/sharing.js";
import { redact } from "../repos/redact.js";
import type { DiskCache } from "../workspace/cache.js";
import { type LineKind, lineKinds } from "./line-kinds.js";
import { type CodeSymbol, outlineOf } from "./outline.js";

export interface FileRef {
  repo: string;
  path: string;
}

/** One text file, with credentials masked. Each view of it is made when first asked for. */
export class CodeFile implements FileRef {
  readonly #raw: string;
  readonly #text = lazy(() => redact(this.#raw));
  readonly #lines = lazy(() => this.text.replace(/\n$/, "").split("\n"));
  readonly #kinds = lazy(() => lineKinds(this.path, this.lines));
  readonly #digest = lazy(() => digest(this.#raw, 32));
  #outline: Promise<CodeSymbol[]> | undefined;

  constructor(
    readonly repo: string,
    readonly path: string,
    raw: string,
    private readonly cache?: DiskCache,
    /** Why the text may be misread: see `Decoded`. */
    readonly warning?: string,
  ) {
    this.#raw = raw;
  }

  get text(): string {
    return this.#text();
  }

  get lines(): readonly string[] {
    return this.#lines();
  }

  get kinds(): readonly LineKind[] {
    return this.#kinds();
  }

  get digest(): string {
    return this.#digest();
  }

  get size(): number {
    return this.#raw.length;
  }

  /** Lets a scan pass over a file without the cost of masking. Show nothing from here. */
  peek<Result>(look: (unmasked: string) => Result): Result {
    return look(this.#raw);
  }

  outline(): Promise<CodeSymbol[]> {
    const make = (): Promise<CodeSymbol[]> => outlineOf(this.path, this.text, this);
    this.#outline ??= this.cache?.remember(["outline", this.path, this.digest], make) ?? make();
    return this.#outline;
  }
}
