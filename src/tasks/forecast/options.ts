import * as z from "zod";
import { prepareOptions } from "../../data/prepare/index.js";
import { sourceOptions } from "../../data/source.js";
import { splitOptions } from "../../data/splits/options.js";
import { columnList } from "../../data/transforms/options.js";
import { badRowOptions, learningOptions } from "../kinds/options.js";
import { tableOptions } from "../table/options.js";
import { forecastOptions } from "./task-options.js";

const sequenceOptions = z.strictObject({
  by: z
    .union([z.string(), columnList])
    .optional()
    .describe("The columns that tell series apart. Without them, all rows are one series."),
  orderBy: z
    .string()
    .optional()
    .describe("A column of times or numbers. Defaults to the only column of times."),
});

const dataOptions = z.strictObject({
  ...sourceOptions.shape,
  prepare: prepareOptions.optional(),
  sequence: sequenceOptions.optional().describe("How the rows form series."),
  split: splitOptions
    .pick({ test: true, validation: true })
    .prefault({})
    .describe("The latest rows, held out of training."),
  ...badRowOptions.shape,
});

const { schema, transforms, normalizer } = tableOptions.shape;

export const windowOptions = z.strictObject({
  data: dataOptions
    .prefault({} as z.input<typeof dataOptions>)
    .describe("Where the rows come from."),
  schema,
  target: z.string().describe("The column of numbers to forecast."),
  ...forecastOptions.shape,
  transforms,
  normalizer,
  ...learningOptions.shape,
});

export type WindowOptions = z.output<typeof windowOptions>;
