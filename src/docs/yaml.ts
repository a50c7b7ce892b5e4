import { createRequire } from "node:module";

type Yaml = typeof import("js-yaml");

const MAX_ALIASES = 100;

/** The key under which a map keeps its tag. */
export const TAG = "!";

/** Loaded on first use: many sites have no YAML, and start-up time counts. */
function yaml(): Yaml {
  return createRequire(import.meta.url)("js-yaml");
}

/** Throws on bad syntax. Repeated keys and unknown tags are not syntax. */
export function checkYaml(text: string): void {
  yaml().parseEvents(text, {});
}

/** The first document. A tag such as `!ENV` or `!!python/name:x` runs nothing; without a value it gives its own name. */
export function loadYaml(text: string, { mayRepeatKeys = false } = {}): unknown {
  const { CORE_SCHEMA, defineMappingTag, defineScalarTag, defineSequenceTag, loadAll, mapTag, mergeTag, seqTag } =
    yaml();
  const anyTag = { matchByTagPrefix: true, identify: () => false };
  const schema = CORE_SCHEMA.withTags(
    mergeTag,
    defineScalarTag("", { ...anyTag, resolve: (source, _, tag) => source || tag }),
    defineSequenceTag("", { ...seqTag, ...anyTag }),
    defineMappingTag("", { ...mapTag, ...anyTag, create: (tag) => ({ [TAG]: tag }) }),
  );
  return loadAll(text, { schema, json: mayRepeatKeys, maxAliases: MAX_ALIASES })[0];
}
