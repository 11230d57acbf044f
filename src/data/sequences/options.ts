import * as z from "zod";
import { formatOption } from "../readers/index.js";
import { storedField } from "../schema/field.js";
import { sourceOptions } from "../source.js";
import { seriesSteps } from "./steps/index.js";

const name = z.string().min(1);
const layout = z.enum(["steps", "files", "rows", "ts"]);

const labelKeys = z.strictObject({
  per: z
    .enum(["series", "step"])
    .optional()
    .describe("Whether a label belongs to a whole series, which is the default, or to each step."),
  align: z
    .enum(["start", "end"])
    .optional()
    .describe("Where the labels of a file with fewer labels than steps belong. Implies per: step."),
  path: sourceOptions.shape.path
    .optional()
    .describe("Label files, paired with the series by name; or, with `on`, one table of labels."),
  rewrite: sourceOptions.shape.rewrite.describe(
    "Turns the path of each series' file into that of its label file.",
  ),
  on: name.optional().describe("The column of the label table that holds each series' key."),
  format: formatOption.optional().describe("How to read the labels. Detected when left out."),
  folder: z
    .boolean()
    .optional()
    .describe("True takes the name of each file's folder as its label."),
  column: z
    .enum(["first", "last"])
    .optional()
    .describe("Where the label stands in a row that holds a series, if no header names it."),
});

const layoutKeys = z.strictObject({
  layout: layout
    .optional()
    .describe("A row per step (steps), a file or a row per series, or ts, the default for .ts."),
  by: z
    .union([name, z.array(name).min(1)])
    .optional()
    .describe("The columns that name a row's series. Without them a table of steps is one series."),
  orderBy: name
    .optional()
    .describe("The column of numbers, times or durations that orders the steps. Else file order."),
  static: z.array(name).min(1).optional().describe("Columns with one value for a whole series."),
});

/** The config's `data.sequence`. */
export const sequenceOptions = layoutKeys.extend({
  labels: labelKeys.optional().describe("Where labels are, if not in a column beside the steps."),
  steps: z
    .array(seriesSteps.choice())
    .optional()
    .describe("Applied to each whole series, in order, before `transforms`."),
});

export type SequenceOptions = z.output<typeof sequenceOptions>;

export const LAYOUT_VERSION = 1;

/** What a model keeps in order to read later files as it read the training data. It has no paths. */
export const storedLayout = layoutKeys.extend({
  version: z.literal(LAYOUT_VERSION),
  layout,
  labels: labelKeys.omit({ path: true }),
  format: formatOption.optional(),
  /** The label columns, which a later file may hold although they are not asked for. */
  targets: z.array(z.string()),
  /** The first series step merges steps that have the same time. */
  allowsRepeats: z.boolean(),
  clock: z.enum(["number", "time", "duration"]).optional(),
  /** How the cells of `orderBy` were read. */
  clockField: storedField.optional(),
  /** The columns of the training files, with the static ones that stood among them. */
  columns: z.array(z.string()).optional(),
  /** These tell whether later rows without a header have a label cell. */
  rowWidth: z.int().optional(),
  rowLabels: z.array(z.string()).optional(),
});

export type StoredLayout = z.output<typeof storedLayout>;

export function hasLabelsPerStep({ labels }: Pick<SequenceOptions, "labels">): boolean {
  return labels?.per === "step" || labels?.align !== undefined;
}

export function isTsFile(path: string): boolean {
  return /\.ts(\.gz)?$/i.test(path);
}

export function keyColumnsOf({ by }: Pick<SequenceOptions, "by">): string[] {
  return [by ?? []].flat();
}
