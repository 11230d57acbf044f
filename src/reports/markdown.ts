// GitHub's Markdown.

import { escapeControls } from "../support/errors.js";
import { formatCount } from "./numbers.js";
import { type Phrase, type PhraseStyle, type Sheet, writePhrase } from "./sheet.js";

/** A comment on a pull request holds 65,536 characters. */
const MOST_ROWS = 40;

const SIGNS = { good: "✅ ", bad: "❌ ", muted: "" };

const MARKDOWN: PhraseStyle<string> = {
  own: escaped,
  user: codeSpan,
  verdict: ({ verdict, tone }) => SIGNS[tone] + escaped(verdict),
  figure: ({ figure, aside }) => escaped(`${figure} (${aside})`),
};

export function phraseMarkdown(phrase: Phrase): string {
  return writePhrase(phrase, MARKDOWN).join("");
}

/** Its blocks: the heading, the note and the table. */
export function sheetMarkdown({ title, note, columns, rows }: Sheet): string[] {
  const lines = [
    columns.map((column) => phraseMarkdown(column.title)),
    columns.map(({ numeric }) => (numeric ? "--:" : ":--")),
    ...rows.slice(0, MOST_ROWS).map((row) => row.map(phraseMarkdown)),
  ];
  const hidden = rows.length - MOST_ROWS;
  return [
    `### ${phraseMarkdown(title)}`,
    ...(note === undefined ? [] : [phraseMarkdown(note)]),
    lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n"),
    ...(hidden > 0 ? [`And ${formatCount(hidden)} more, which the JSON report holds.`] : []),
  ];
}

function escaped(text: string): string {
  return escapeControls(text).replace(/[\\`*_[\]<>|&~$]/g, "\\$&");
}

/** Only in code does GitHub make nothing of @names, #numbers, addresses and :emoji:. */
function codeSpan(raw: string): string {
  const text = escapeControls(raw);
  // A bar ends a table's cell even inside backticks, and parsers differ on how to escape it.
  if (text.includes("|") || text.trim() === "") {
    const entities = text.replace(/[!-/:-@[-`{-~]/g, (mark) => `&#${mark.charCodeAt(0)};`);
    return `<code>${entities}</code>`;
  }
  const longestRun = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const fence = "`".repeat(longestRun + 1);
  const padding = /^[` ]|[` ]$/.test(text) ? " " : "";
  return `${fence}${padding}${text}${padding}${fence}`;
}
