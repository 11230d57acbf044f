import { type Content, html } from "./markup.js";
import { section, table } from "./page.js";
import { type Phrase, type PhraseStyle, type Sheet, writePhrase } from "./sheet.js";

const HTML: PhraseStyle<Content> = {
  own: (text) => text,
  user: (text) => html`<bdi>${text}</bdi>`,
  verdict: ({ verdict, tone }) => html`<span class="verdict ${tone}">${verdict}</span>`,
  figure: ({ figure, aside }) => html`${figure} <small>${aside}</small>`,
};

export function phraseHtml(phrase: Phrase): Content {
  return writePhrase(phrase, HTML);
}

/** `more` follows the table. */
export function sheetSection(sheet: Sheet, more: Content = null): Content {
  const { title, note, ranges } = sheet;
  const drawings = ranges === undefined ? [] : rangeDrawings(ranges);
  const columns = [...sheet.columns, ...(ranges === undefined ? [] : [{ title: ranges.title }])];
  const header = columns.map((column) => ({ ...column, title: phraseHtml(column.title) }));
  const rows = sheet.rows.map((row, at) => [...row.map(phraseHtml), ...drawings.slice(at, at + 1)]);
  const body = html`<div class="stack">${table(header, rows)}${more}</div>`;
  return section(phraseHtml(title), note === undefined ? null : phraseHtml(note), body);
}

/** They repeat the figures beside them, so screen readers skip them. */
function rangeDrawings({
  rows: ranges,
  mark,
  from = mark,
}: NonNullable<Sheet["ranges"]>): Content[] {
  const ends = ranges.flatMap((range) => (range ? [range.value, range.low, range.high] : []));
  const [least, most] = [Math.min(from, ...ends), Math.max(mark, ...ends)];
  const place = (value: number): number =>
    most === least ? 50 : Number(((100 * (value - least)) / (most - least)).toFixed(1));
  return ranges.map((range) => {
    const drawn =
      range &&
      html`<i style="left:${place(range.low)}%;right:${(100 - place(range.high)).toFixed(1)}%"></i>
        <b style="left:${place(range.value)}%"></b>`;
    return html`<span class="range" aria-hidden="true"><u style="left:${place(mark)}%"></u>${drawn}</span>`;
  });
}
