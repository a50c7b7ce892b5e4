import picomatch from "picomatch";
import type { Config } from "../workspace/config/schema.js";
import type { Finding } from "./finding.js";

/** Drops what `[ignore]` covers. A finding with several names or citations stays while one of each is left. */
export function withoutIgnored<Item extends Finding>(findings: Item[], ignore: Config["ignore"]): Item[] {
  const isIgnoredRule = matcher(ignore.rules);
  const isIgnoredName = matcher(ignore.names);
  const isIgnoredPath = matcher(
    ignore.paths
      .map((glob) => glob.replaceAll("\\", "/").replace(/^\.?\/|\/$/g, ""))
      .flatMap((glob) => (glob ? [glob, `${glob}/**`] : [])),
  );
  return findings.flatMap((finding) => {
    const names = finding.names.filter((name) => !isIgnoredName(name));
    const isIgnored =
      isIgnoredRule(finding.rule) ||
      isIgnoredPath(finding.path) ||
      (finding.names.length > 0 && names.length === 0) ||
      (finding.evidence.length > 0 && finding.evidence.every(({ path }) => isIgnoredPath(path)));
    return isIgnored ? [] : [names.length === finding.names.length ? finding : { ...finding, names }];
  });
}

function matcher(globs: string[]): (text: string) => boolean {
  const matches = picomatch(globs, { dot: true, nonegate: true });
  return (text) => matches(text);
}
