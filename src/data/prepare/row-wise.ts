// Transforms in the list of steps across rows.

import * as z from "zod";
import { valueAt } from "../../support/lists.js";
import { DataLog } from "../log.js";
import { isText } from "../schema/field.js";
import { formatColumn } from "../schema/format.js";
import { parseTable, withoutBadRows } from "../schema/parse.js";
import {
  applySteps,
  checkColumns,
  columnsNamedBy,
  inputFields,
  planStep,
  type Step,
} from "../steps.js";
import { type Column, type RawTable, rawColumn } from "../table.js";
import { convert } from "../transforms/convert.js";
import type { Transform } from "../transforms/transform.js";
import { ROW_BY_ROW } from "./partitioning.js";
import { fieldsNamed } from "./rows.js";
import { computedField, namesOf, type PreparedField, type PrepareStep } from "./step.js";

export function asPrepareStep(entry: Transform): PrepareStep {
  return {
    name: entry.name,
    description: entry.description,
    options: entry.learn === undefined ? entry.options : refusal(entry),

    async columns(options, path) {
      await entry.load?.();
      return columnsNamedBy({ entry, options }, path);
    },
    async plan(before, options, { path, log }) {
      await entry.load?.();
      checkColumns({ entry, options }, before, path);
      const step = planStep({ entry, options }, null, inputFields(before, []), path);
      const copies = findCopies(step);
      const fields = step.fields.map((field): PreparedField => {
        const source = copies.get(field.name);
        const earlier = before.find(({ name }) => name === (source ?? field.name));
        if (source !== undefined && earlier !== undefined) {
          return source === field.name
            ? earlier
            : { ...earlier, name: field.name, changedAt: path };
        }
        // A model that reads the text as the new type gets the same values.
        if (entry === convert && earlier !== undefined && isText(earlier.type)) {
          return { ...computedField(field), copyOf: earlier.copyOf, changedAt: earlier.changedAt };
        }
        return { ...computedField(field), changedAt: path };
      });
      const names = namesOf(fields);
      const read = fieldsNamed(before, entry.arranges ? [] : entry.columns(options));
      const unread = before.filter((field) => !read.includes(field));

      function apply(raw: RawTable): RawTable {
        const { table, problems } = parseTable(raw, read);
        const whole = new Map([...parseTable(raw, unread).table, ...table]);
        const output = applySteps([step], { raw, table: whole, problems }, log);
        const cells = fields.map((field) => {
          const source = copies.get(field.name);
          return source === undefined
            ? formatColumn(valueAt(output, field.name), field)
            : rawColumn(raw, source);
        });
        return withoutBadRows({ ...raw, names, cells }, problems, log);
      }

      return {
        fields,
        partitioning: ROW_BY_ROW,
        async *run(batches) {
          for await (const raw of batches) {
            yield apply(raw);
          }
        },
      };
    },
  };
}

function refusal({ name }: Transform): z.ZodType {
  const options = z.unknown().describe("Refused here, because it learns from the rows.");
  return options.superRefine((_, context) => {
    context.addIssue({
      code: "custom",
      message: `${name} learns from the rows, and here it would learn from the test rows too`,
      params: { hint: "Move it to `transforms`, which learn from the training split alone." },
    });
  });
}

/** For each column that a step hands on untouched, its earlier name. One empty row shows which. */
function findCopies(step: Step): Map<string, string> {
  const { before, fields } = step;
  const table = new Map(
    before.map(({ name, type }): [string, Column] => [
      name,
      isText(type) ? [null] : Float64Array.of(Number.NaN),
    ]),
  );
  const raw = {
    file: "",
    names: namesOf(before),
    rowCount: 1,
    cells: before.map(() => [""]),
    lines: Float64Array.of(0),
  };
  const output = applySteps([step], { raw, table, problems: new Map() }, new DataLog());
  const sources = new Map(before.map((field) => [valueAt(table, field.name), field]));
  const copies = new Map<string, string>();
  for (const { name, type, states } of fields) {
    const source = sources.get(valueAt(output, name));
    if (source?.type === type && source.states === states) {
      copies.set(name, source.name);
    }
  }
  return copies;
}
