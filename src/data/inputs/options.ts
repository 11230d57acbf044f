import * as z from "zod";
import { normalizers } from "../normalizers/index.js";
import { columnList } from "../transforms/options.js";

/** The name of the only input, when a config has no `inputs`. */
export const SOLE_INPUT = "input";

/** Stands for the columns that no other input names. */
export const REMAINING = "remaining";

const columns = z.union([columnList, z.literal(REMAINING)]);

const longForm = z.strictObject({
  columns: columns.describe("Columns after the transforms, or `remaining` for all not named."),
  encoding: z
    .enum(["values", "index"])
    .default("values")
    .describe("`index` gives each category's position, for an embedding layer."),
  normalizer: normalizers.choice().optional().describe("Defaults to the config's `normalizer`."),
});

export type InputOptions = z.output<typeof longForm>;

const shortForm = columns.transform(
  (chosen): InputOptions => ({ columns: chosen, encoding: "values" }),
);

export const inputOptions = z.union([shortForm, longForm]);

export const inputsOptions = namedInputs(inputOptions);

export function namedInputs<Input extends z.ZodType>(
  input: Input,
): z.ZodRecord<z.ZodString, Input> {
  return z.record(z.string(), input).superRefine((inputs, context) => {
    const names = Object.keys(inputs);
    if (names.length === 0) {
      const params = { hint: "Name one, as in `inputs: { sizes: [a, b] }`, or remove the key." };
      context.addIssue({ code: "custom", message: "expected at least one input", params });
    }
    for (const name of names.filter((given) => !/^[A-Za-z][\w-]*$/.test(given))) {
      const message = "expected a name of a letter, then letters, digits, _ or -,";
      context.addIssue({ code: "custom", path: [name], message, params: { hint: "Rename it." } });
    }
  });
}

export type InputsOptions = Readonly<Record<string, InputOptions>>;
