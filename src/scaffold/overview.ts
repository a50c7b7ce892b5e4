import { markdownToHtml } from "satteri";
import type { Block } from "./blocks.js";
import { fill } from "./template.js";

const STYLE = `:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
body { max-width: 64rem; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.5rem }
table { display: block; overflow-x: auto; border-collapse: collapse }
th, td { padding: .3rem .8rem .3rem 0; border-bottom: 1px solid #8884; text-align: left; vertical-align: top }
code { font-size: .875em }`;

/** The project on one page that loads nothing and runs nothing. */
export function overviewOf(blocks: Record<string, Block>, template: string): string {
  const markdown = fill(template, ({ name }) => blocks[name]?.markdown ?? "");
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Overview</title>
<style>
${STYLE}
</style>
<main>
${markdownToHtml(markdown).html}</main>
</html>
`;
}
