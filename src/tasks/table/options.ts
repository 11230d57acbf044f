import * as z from "zod";
import type { AutomaticEncoding } from "../../data/inputs/automatic.js";
import { inputsOptions } from "../../data/inputs/options.js";
import type { DataLog } from "../../data/log.js";
import { normalizers } from "../../data/normalizers/index.js";
import { prepareOptions } from "../../data/prepare/index.js";
import type { TableStream } from "../../data/readers/index.js";
import { formatOption } from "../../data/readers/index.js";
import { schemaOptions } from "../../data/schema/field.js";
import { type SourceContext, type SourceOptions, sourceOptions } from "../../data/source.js";
import { splitOptions } from "../../data/splits/options.js";
import { transforms } from "../../data/transforms/index.js";
import { columnList } from "../../data/transforms/options.js";
import { badRowOptions, learningOptions } from "../kinds/options.js";
import { presetOption } from "./presets.js";

export const testOptions = sourceOptions.extend({
  format: formatOption.optional().describe("How to read it. Defaults to `data.format`."),
});

const dataOptions = z.strictObject({
  ...sourceOptions.shape,
  prepare: prepareOptions.optional(),
  split: splitOptions.prefault({}).describe("Rows held out of training, chosen by the seed."),
  test: testOptions.optional().describe("Test rows in a file of their own."),
  weights: z.string().optional().describe("A column that gives each row's weight in the loss."),
  ...badRowOptions.shape,
});

export const tableOptions = z.strictObject({
  // An absent `data` is then reported as the key that it needs.
  data: dataOptions
    .prefault({} as z.input<typeof dataOptions>)
    .describe("Where the rows come from."),
  schema: schemaOptions.optional().describe("Column types. Those left out are inferred."),
  target: z.union([z.string(), columnList]).describe("The column to predict, or a list of them."),
  transforms: z
    .array(transforms.choice())
    .optional()
    .describe("Steps applied to each row, in order."),
  inputs: inputsOptions
    .optional()
    .describe("The network's inputs, by name. Defaults to one input of every column."),
  normalizer: normalizers
    .choice()
    .prefault("standardize")
    .describe("How features are scaled. A table's default network takes smoothClip."),
  normalizers: z
    .record(z.string(), normalizers.choice())
    .optional()
    .describe("By column, a normalizer in place of the general one. A target may be named too."),
  ...learningOptions.shape,
});

/** Kinds of data that build on a table have default networks of their own, and so no preset. */
export const plainTableOptions = tableOptions.extend({ preset: presetOption });

export type TableOptions = z.output<typeof plainTableOptions> & {
  /** For a recipe: how the given number of training rows are encoded. */
  readonly automatic?: (rows: number) => AutomaticEncoding;
  /** Columns that another kind of data reads, such as the paths of images. */
  readonly carried?: readonly string[];
  /** For data that is no table on disk, but is read as one. */
  readonly open?: (
    source: SourceOptions,
    context: SourceContext,
    log: DataLog,
  ) => Promise<TableStream>;
};
