import { createContext, Script } from "node:vm";
import { quote, UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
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

const LONGEST_MATCH_SECONDS = 10;

export function readMatches(
  input: ReaderInput,
  options: MatchOptions,
): AsyncGenerator<RawTable, void> {
  const { file } = input;
  const whole = new RegExp(`^(?:${options.pattern})$`);
  const probe = new RegExp(`${options.pattern}|`).exec("");
  const named = options.columns === undefined ? Object.keys(probe?.groups ?? {}) : [];
  const written = options.columns ?? (named.length > 0 ? named : probe?.slice(1).map(() => ""));
  const names = columnNames(written ?? [], { file, line: 1 });
  let currentLine = 0;

  function toRecord({ text, line }: { text: string; line: number }): Found {
    currentLine = line;
    const match = whole.exec(text) ?? whole.exec(text.trim());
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

  // A pattern can backtrack for ever, and only a script can be stopped while it runs.
  const script = new Script("work()");
  const context = createContext({});
  async function* records(): AsyncGenerator<Found[], void> {
    for await (const lines of readLines(input, options.encoding)) {
      context.work = () => lines.filter(({ line }) => line > options.skipLines).map(toRecord);
      let found: Found[];
      try {
        found = script.runInContext(context, { timeout: LONGEST_MATCH_SECONDS * 1000 });
      } catch (cause) {
        throw tooSlow(file, currentLine, cause);
      }
      yield found;
    }
  }
  return tabulateFields(input, records(), { fields: names, canonical: false });
}

function tooSlow(file: string, line: number, cause: unknown): UserError {
  return new UserError({
    code: "slow-pattern",
    at: { file, line },
    message: `the format's pattern gave no answer for this line within ${LONGEST_MATCH_SECONDS} seconds`,
    hint: "Remove repeats inside repeats, such as (a+)+.",
    cause,
  });
}
