import * as z from "zod";
import { ConfigError, quote } from "../../../support/errors.js";
import { itemAt, range } from "../../../support/lists.js";
import { suggestName } from "../../../support/suggest.js";
import { fieldNamed, schemaOptions } from "../../schema/field.js";
import { type SourceOptions, sourceOptions } from "../../source.js";
import { pairKeys } from "../join/keys.js";
import { keyedBySide, mergeJoin } from "../join/merge.js";
import { keyColumns } from "../options.js";
import { toBatches } from "../rows.js";
import {
  definePrepareStep,
  namesOf,
  type PrepareContext,
  type PreparedField,
  type TypedSource,
} from "../step.js";

function isInFiles(source: SourceOptions | string): boolean {
  return ![typeof source === "string" ? source : source.path].flat().includes("-");
}

const joinOptions = z
  .strictObject({
    with: z
      .union([z.string().min(1), sourceOptions])
      .refine(isInFiles, "a join reads files, not standard input")
      .describe("The other source: a path, or the keys that `data` has for its source."),
    on: keyColumns.describe("The keys. A row that lacks one matches nothing."),
    rightOn: keyColumns.optional().describe("The keys' names in the other source, if they differ."),
    how: z
      .enum(["inner", "left", "right", "full"])
      .default("inner")
      .describe(
        "Whose rows stay without a match: nobody's, the data's, the other source's, or all.",
      ),
    suffix: z
      .string()
      .min(1)
      .default("_right")
      .describe("Added to the other source's names that the data has too."),
    schema: schemaOptions
      .optional()
      .describe("Types for the other source alone. They go before the config's `schema`."),
  })
  .refine(({ on, rightOn = on }) => on.length === rightOn.length, {
    error: "on and rightOn must list the same number of columns",
    path: ["rightOn"],
  });

export const join = definePrepareStep({
  name: "join",
  description: "Gives each row the columns of the rows in another source that have the same keys.",
  options: joinOptions,

  columns: ({ on }) => on,
  async plan(before, options, context) {
    const { on, rightOn = on, how, suffix, schema = {} } = options;
    context.requireColumns(on);
    const other = await context.readOther(options.with, schema, [...context.path, "with"], rightOn);
    requireOtherColumns(other, rightOn, options.rightOn === undefined ? "on" : "rightOn", context);
    requireOtherColumns(other, Object.keys(schema), "schema", context);

    const keeps = {
      left: how === "left" || how === "full",
      right: how === "right" || how === "full",
    };
    const pairing = {
      takesRightKeys: keeps.right,
      file: other.file,
      path: [...context.path, "on"],
    };
    const pairs = on.map((name, index) =>
      pairKeys(fieldNamed(before, name), fieldNamed(other.fields, itemAt(rightOn, index)), pairing),
    );
    const taken = range(other.fields.length).filter(
      (index) => !rightOn.includes(itemAt(other.fields, index).name),
    );
    const leftNames = new Set(namesOf(before));
    const leftFields = before.map(
      (field) => pairs.find(({ left }) => left === field)?.field ?? withGaps(field, keeps.right),
    );
    const rightFields = taken.map((index) => {
      const field = withGaps(itemAt(other.fields, index), keeps.left);
      return leftNames.has(field.name) ? { ...field, name: field.name + suffix } : field;
    });
    const fields = [...leftFields, ...rightFields];
    const plan = { fields: before, other, pairs, taken, keeps };
    return {
      fields,
      partitioning: {
        by: "hash",
        keying: keyedBySide("left", pairs, context),
        otherKeying: keyedBySide("right", pairs, context),
      },
      run: (batches) => toBatches(mergeJoin(batches, plan, context), context.file, fields),
    };
  },
});

function requireOtherColumns(
  other: TypedSource,
  wanted: readonly string[],
  key: string,
  { path }: PrepareContext,
): void {
  const names = namesOf(other.fields);
  const absent = wanted.find((name) => !names.includes(name));
  if (absent !== undefined) {
    const advice =
      key === "on" ? " If it has the key under another name, give that as rightOn." : "";
    throw new ConfigError({
      code: "unknown-column",
      path: [...path, key],
      message: `${quote(other.file)} has no column named ${quote(absent)}`,
      hint: suggestName(absent, names) + advice,
    });
  }
}

/** The gaps that an outer join makes are not the data's fault. */
function withGaps(field: PreparedField, hasGaps: boolean): PreparedField {
  return hasGaps && field.nullable === false ? { ...field, nullable: true } : field;
}
