import { ConfigError, type ConfigPath, quote } from "../../support/errors.js";
import { suggestName } from "../../support/suggest.js";
import { counted } from "../log.js";
import type { Schema } from "../schema/field.js";
import { namesOf, type PrepareContext } from "./step.js";

/** What all the steps of a run share. */
export type Run = Pick<PrepareContext, "file" | "log" | "changes" | "readOther" | "sorter">;

export function stepContext(run: Run, name: string, index: number, fields: Schema): PrepareContext {
  const path = ["data", "prepare", index, name];
  const label = `data.prepare[${index}] (${name})`;
  const note: PrepareContext["note"] = (code, rows, describe) => {
    const sentence = (count: number): string => `${label} ${describe(counted(count, "row"))}`;
    run.log.tally(code, sentence(0), rows, sentence);
  };
  return {
    ...run,
    path,
    note,
    count(change, rows, describe) {
      run.changes[change] += rows;
      note(`rows-${change}`, rows, describe);
    },
    requireColumns(columns, types) {
      for (const column of columns) {
        const type = fields.find((field) => field.name === column)?.type;
        if (type === undefined) {
          throw new ConfigError({
            code: "unknown-column",
            path,
            message: `${name} names ${quote(column)}, but there is no such column at this step`,
            hint: suggestName(column, namesOf(fields)),
          });
        }
        if (types?.includes(type) === false) {
          throw new ConfigError({
            code: "wrong-column-type",
            path,
            message: `${name} needs ${quote(column)} to be ${types.join(" or ")}, but it is ${type}`,
            hint: `Declare the column ${types[0]} in the schema, or name another.`,
          });
        }
      }
    },
  };
}

export function refuseRepeatedNames(fields: Schema, step: string, path: ConfigPath): void {
  const names = new Set<string>();
  for (const { name } of fields) {
    if (names.has(name)) {
      throw new ConfigError({
        code: "duplicate-column",
        path,
        message: `${step} would make a second column named ${quote(name)}`,
        hint: "Choose another name in this step, or rename the column in an earlier one.",
      });
    }
    names.add(name);
  }
}
