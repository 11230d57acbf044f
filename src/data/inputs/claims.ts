// Which columns each of a config's inputs asks for.

import { ConfigError, quote } from "../../support/errors.js";
import { suggestName } from "../../support/suggest.js";
import type { DerivedField } from "../transforms/transform.js";
import { type InputOptions, type InputsOptions, REMAINING } from "./options.js";

type Named = Pick<DerivedField, "name" | "sources">;

export function refuseContradictions(inputs: InputsOptions): void {
  let remainder: string | undefined;
  for (const [name, { columns, encoding, normalizer }] of Object.entries(inputs)) {
    if (encoding === "index" && normalizer !== undefined) {
      throw new ConfigError({
        code: "dead-key",
        path: ["inputs", name, "normalizer"],
        message: `the normalizer of input ${name} has no effect, because indices are never scaled`,
        hint: "Remove it.",
      });
    }
    if (columns === REMAINING && remainder !== undefined) {
      throw new ConfigError({
        code: "duplicate-column",
        path: ["inputs", name],
        message: `inputs ${remainder} and ${name} both take the remaining columns`,
        hint: "List the columns of one of them.",
      });
    }
    remainder = columns === REMAINING ? name : remainder;
  }
}

/** A name stands for that column, for those made from it, or for one that one-hot will make. */
export function isNamedBy({ columns }: InputOptions, { name, sources }: Named): boolean {
  if (columns === REMAINING) {
    return false;
  }
  return columns.some(
    (column) => column === name || sources.includes(column) || column.startsWith(`${name}[`),
  );
}

/** The fields that no input lists. */
function unnamed<Item extends Named>(inputs: InputsOptions, fields: readonly Item[]): Item[] {
  const all = Object.values(inputs);
  return fields.filter((field) => !all.some((input) => isNamedBy(input, field)));
}

/** The fields that no input takes. */
export function unclaimed<Item extends Named>(
  inputs: InputsOptions,
  fields: readonly Item[],
): Item[] {
  const takesRemainder = Object.values(inputs).some(({ columns }) => columns === REMAINING);
  return takesRemainder ? [] : unnamed(inputs, fields);
}

/** The fields of one input, in the order in which it lists them. */
export function fieldsOfInput(
  [name, { columns }]: readonly [string, InputOptions],
  inputs: InputsOptions,
  fields: readonly DerivedField[],
): DerivedField[] {
  if (columns !== REMAINING) {
    return [...new Set(columns.flatMap((column) => fieldsCalled(column, name, fields)))];
  }
  const remaining = unnamed(inputs, fields);
  if (remaining.length === 0) {
    throw new ConfigError({
      code: "no-features",
      path: ["inputs", name],
      message: `no usable column remains for input ${name}`,
      hint: "Remove this input, or take a column out of another.",
    });
  }
  return remaining;
}

function fieldsCalled(
  column: string,
  input: string,
  fields: readonly DerivedField[],
): DerivedField[] {
  const exact = fields.filter(({ name }) => name === column);
  const found = exact.length > 0 ? exact : fields.filter(({ sources }) => sources.includes(column));
  if (found.length === 0) {
    const valid = new Set(fields.flatMap(({ name, sources }) => [...sources, name]));
    throw new ConfigError({
      code: "unknown-column",
      path: ["inputs", input],
      message: `input ${input} names ${quote(column)}, but there is no such column after the transforms`,
      hint: suggestName(column, [...valid]),
    });
  }
  return found;
}
