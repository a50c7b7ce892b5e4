import { quoted, type Rule } from "../rule.js";

const FOR_EXAMPLES = /(^|\.)(example(\.(com|org|net))?|test|invalid)$/;

export const externalLink: Rule = {
  id: "external-link",
  category: "links",
  severity: "medium",
  tier: "wrong",
  level: "quick",
  summary: "A link to another site is dead.",
  details:
    "It runs with `--external`. Dead means 404, 410 or a host that does not exist. Every other failure, such as 429, 403, 500 or a timeout, is not checked. Hosts that are reserved for examples are not asked.",
  fix: "Link to where the page has moved, or to an archived copy.",
  isWanted: ({ external }) => external.enabled,
  async *checkAll(context) {
    const links = context.pages.flatMap(({ path, links }) =>
      links.flatMap(({ url: written, line }) => {
        const address = written.replace(/^\/\//, "https://").split("#")[0] ?? "";
        if (!/^https?:\/\//i.test(address) || /[{<$\u2060]/.test(address) || !URL.canParse(address)) return [];
        const url = Object.assign(new URL(address), { username: "", password: "" });
        return FOR_EXAMPLES.test(url.hostname) ? [] : { path, line, subject: url.href };
      }),
    );
    context.tree.clock.expire();
    const { probeAll } = await import("../external/index.js");
    const verdicts = await probeAll([...new Set(links.map(({ subject }) => subject))], context);
    for (const link of links) {
      const verdict = verdicts.get(link.subject);
      if (verdict?.state === "unknown") yield { ...link, message: verdict.why, notChecked: true };
      if (verdict?.state === "dead") yield { ...link, message: `${quoted(link.subject)} is dead: ${verdict.why}.` };
    }
  },
};
