import { findingId } from "../../dist/findings/identity.js";

/** A function with a limit, and one option that its page leaves out. */
export const sourceOf = (name, { option = true, limit = true } = {}) => `# All about how to ${name}.
def ${name}_water(
    ${name}_litres,
    ${name}_celsius=100,
    ${name}_minutes=5,
    ${name}_lid=True,
${option ? `    ${name}_warm=False,\n` : ""}):
    """Let the kettle ${name} some water."""
${limit ? `    assert ${name}_litres < ${name}_capacity()\n` : ""}    return ${name}_litres
`;

/** Its page, with a broken link. */
export const pageOf = (name, { documented = false, link = true } = {}) => `# How to ${name}

Call \`${name}_water\` to ${name} water.${link ? ` See [more](${name}-notes.md).` : ""}

- \`${name}_litres\`: how much water to ${name}.
- \`${name}_celsius\`: when to stop. Default: \`100\`.
- \`${name}_minutes\`: how long to ${name}.
- \`${name}_lid\`: whether to close the lid.
${documented ? `- \`${name}_warm\`: whether to keep it warm.\n` : ""}`;

export const listingOf = ({ id, page, source, repo }) =>
  `[[pages]]\nid = "${id}"\npath = "${page}"\n\n[[sources]]\nrepo = "${repo}"\napplies_to = ["${id}"]\npaths = ["${source}"]\n\n`;

/** What a model says of the limit. `place` has the page's `repo`, `path`, `area` and `page_id`, and `code` the source's. */
export const limitFinding = (name, place, code) => ({
  id: findingId("gap-constraint", place.area, place.page_id, name),
  rule: "gap-constraint",
  severity: "medium",
  tier: "feature",
  origin: "model",
  message: `\`${name}_capacity\` bounds the amount.`,
  ...place,
  line: 1,
  names: [`${name}_capacity`],
  evidence: [{ ...code, line: 10, quote: `assert ${name}_litres < ${name}_capacity()` }],
});
