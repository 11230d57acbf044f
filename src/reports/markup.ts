import { escapeControls } from "../support/errors.js";

/** HTML that is safe to put in a page. */
export class Markup {
  constructor(readonly source: string) {}
}

/** Anything but Markup is text, and is escaped. Null is nothing. */
export type Content = Markup | string | number | null | readonly Content[];

/** A template whose values stay text, between tags and in quoted attributes alike. */
export function html(parts: TemplateStringsArray, ...values: readonly Content[]): Markup {
  const pieces = parts.map((part, index) => withoutIndents(part) + render(values[index] ?? null));
  return new Markup(pieces.join(""));
}

function withoutIndents(template: string): string {
  return template.replace(/\n +/g, "\n");
}

function render(content: Content): string {
  if (content === null) {
    return "";
  }
  if (content instanceof Markup) {
    return content.source;
  }
  if (typeof content === "object") {
    return content.map(render).join("");
  }
  const visible = escapeControls(String(content));
  return visible.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
