import { type Content, html, Markup } from "./markup.js";
import { STYLE } from "./style.js";

/** The browser then fetches and runs nothing, whatever the page holds. */
const CONTENT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/** A whole document that needs no other file. */
export function page(heading: { kind: string; subject: string }, body: Content): string {
  return html`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="${CONTENT_POLICY}">
      <title>${heading.subject}: ${heading.kind}</title>
      <style>${new Markup(STYLE)}</style>
    </head>
    <body>
      <header><p class="muted">${heading.kind}</p><h1>${heading.subject}</h1></header>
      <main>${body}</main>
    </body>
    </html>\n`.source;
}

export function section(title: Content, note: Content, body: Content): Markup {
  const lead = note === null ? null : html`<p class="muted">${note}</p>`;
  return html`<section><h2>${title}</h2>${lead}${body}</section>\n`;
}

export function card(title: string, body: Content): Markup {
  return html`<article class="card"><h3>${title}</h3>${body}</article>`;
}

export type Fact = readonly [name: string, value: Content];

/** Named figures: large tiles for a page's headlines, or a compact list. */
export function facts(look: "tiles" | "facts", entries: readonly Fact[]): Markup {
  const items = entries.map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`);
  return html`<dl class="${look}">${items}</dl>`;
}

export interface TableColumn {
  readonly title: Content;
  readonly numeric?: boolean;
}

export function table(
  columns: readonly TableColumn[],
  rows: readonly (readonly Content[])[],
): Markup {
  const alignment = (index: number): string => (columns[index]?.numeric ? "number" : "text");
  const header = columns.map(({ title }, at) => html`<th class="${alignment(at)}">${title}</th>`);
  const body = rows.map((row) => {
    const cells = row.map((cell, at) => html`<td class="${alignment(at)}">${cell}</td>`);
    return html`<tr>${cells}</tr>\n`;
  });
  return html`<div class="panel"><table>
    <thead><tr>${header}</tr></thead><tbody>${body}</tbody>
  </table></div>`;
}
