import { printable } from "../../common/text.js";
import { splitCode } from "../shown.js";

/** HTML that is safe as it is. */
export class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | number | false | undefined | Content[];

/** A template whose values are text, unless they are `Markup` already. */
export function html(template: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(template.map((part, at) => part.replace(/\n\s*/g, "\n") + render(values[at])).join(""));
}

/** A message, with its backticks as code. */
export function withCode(message: string): Markup {
  return html`${splitCode(message).map((part, at) => (at % 2 ? html`<code>${part}</code>` : part))}`;
}

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(render).join("");
  if (content === false || content === undefined) return "";
  return printable(String(content)).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
