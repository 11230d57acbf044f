import * as z from "zod";
import { sequenceOptions } from "../../data/sequences/index.js";
import { sourceOptions } from "../../data/source.js";
import { splitOptions } from "../../data/splits/options.js";
import { badRowOptions } from "../kinds/options.js";
import { tableOptions, testOptions } from "../table/options.js";

const seriesSplit = splitOptions.extend({
  group: splitOptions.shape.group.describe("A column. Series that agree in it stay in one part."),
  time: splitOptions.shape.time.describe(
    "A column of times or numbers. Only series, or windows, that end later are held out.",
  ),
  byKey: z
    .boolean()
    .optional()
    .describe("Holds out the series whose keys come last, with 9 before 10."),
});

const dataOptions = z.strictObject({
  ...sourceOptions.shape,
  sequence: sequenceOptions.prefault({}).describe("How the series are found and reshaped."),
  split: seriesSplit.prefault({}).describe("Whole series held out of training."),
  test: testOptions
    .extend({
      labels: sourceOptions.shape.path
        .optional()
        .describe("The label files or the label table of the test series."),
    })
    .optional()
    .describe("Test series in a source of their own."),
  ...badRowOptions.shape,
});

export const seriesOptions = tableOptions.extend({
  data: dataOptions
    .prefault({} as z.input<typeof dataOptions>)
    .describe("Where the series come from."),
});

export type SeriesOptions = z.output<typeof seriesOptions>;
