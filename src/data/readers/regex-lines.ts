import { quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { blankMatch, Pattern } from "../../support/pattern.js";
import type { RawTable } from "../table.js";
import { tabulateFields } from "./documents/tabulate.js";
import type { Found } from "./documents/tree.js";
import { columnNames } from "./header.js";
import { readLines } from "./lines.js";
import type { ReaderInput } from "./reader.js";
import type { readText } from "./text.js";

interface MatchOptions {
  readonly pattern: string;
  readonly columns?: readonly string[] | undefined;
  readonly skipLines: number;
  readonly encoding?: Parameters<typeof readText>[1];
}

export function readMatches(
  input: ReaderInput,
  options: MatchOptions,
): AsyncGenerator<RawTable, void> {
  const { file } = input;
  let currentLine = 0;
  const whole = new Pattern(`^(?:${options.pattern})$`, "", {
    written: options.pattern,
    place: () => ({ file, line: currentLine }),
  });
  const probe = blankMatch(options.pattern);
  const named = options.columns === undefined ? Object.keys(probe?.groups ?? {}) : [];
  const written = options.columns ?? (named.length > 0 ? named : probe?.slice(1).map(() => ""));
  const names = columnNames(written ?? [], { file, line: 1 });

  function toRecord({ text, line }: { text: string; line: number }): Found {
    currentLine = line;
    const match = whole.match(text) ?? whole.match(text.trim());
    if (match === null) {
      const message = `${quote(text)} does not match the format's pattern`;
      const hint =
        "Make the pattern match the whole line, or set skipLines to pass over a heading.";
      return { code: "no-match", at: { file, line }, message, hint };
    }
    const values = named.length > 0 ? Object.values(match.groups ?? {}) : match.slice(1);
    return {
      line,
      cells: new Map(values.map((value, index) => [itemAt(names, index), value ?? ""])),
    };
  }

  async function* records(): AsyncGenerator<Found[], void> {
    for await (const lines of readLines(input, options.encoding)) {
      const kept = lines.filter(({ line }) => line > options.skipLines);
      const texts = kept.map(({ text }) => text);
      yield whole.together(texts, () => kept.map(toRecord));
    }
  }
  return tabulateFields(input, records(), { fields: names, canonical: false });
}
