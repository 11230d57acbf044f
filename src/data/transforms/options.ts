import * as z from "zod";

function isWithoutRepeats(names: readonly string[]): boolean {
  return new Set(names).size === names.length;
}

export const columnList = z
  .array(z.string())
  .min(1)
  .refine(isWithoutRepeats, "a column is listed twice");

export function newColumnName(): z.ZodString {
  return z.string().min(1).describe("The name of the new column.");
}

/** Old names as keys, new names as values. */
export function newNames(): z.ZodType<Record<string, string>> {
  return z
    .record(z.string(), z.string().min(1))
    .refine((names) => Object.keys(names).length > 0, "name at least one column");
}

export function stateList(): z.ZodType<string[]> {
  return z.array(z.string().min(1)).min(1).refine(isWithoutRepeats, "a category is listed twice");
}
