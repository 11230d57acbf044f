import { ConfigError, type ConfigPath, quote, UserError } from "../support/errors.js";
import { valueAt } from "../support/lists.js";
import type { Choice } from "../support/registry.js";
import {
  type AutomaticEncoding,
  encodeAutomatically,
  inputsEmbedding,
} from "./inputs/automatic.js";
import { refuseContradictions, unclaimed } from "./inputs/claims.js";
import { fitInputs, settleInputs } from "./inputs/fit.js";
import { type InputsOptions, REMAINING, SOLE_INPUT } from "./inputs/options.js";
import type { DataLog } from "./log.js";
import { NormalizerChoices } from "./normalizers/choices.js";
import { gather, LEARNS_NOTHING, together } from "./passes.js";
import { Pipeline } from "./pipeline.js";
import type { RawRows } from "./row-store.js";
import { fieldNamed, type Schema } from "./schema/field.js";
import { inputFields, StepFitter, type Tables, typedTables, underPath } from "./steps.js";
import { PIPELINE_VERSION, type StoredPipeline } from "./stored.js";
import { isEmptyColumn } from "./table.js";
import type { TargetKind } from "./target.js";
import { learnLabelSets, learnTarget, type TargetLearner } from "./target-fit.js";
import { withTrainedSpellings } from "./trained-spellings.js";
import { transforms } from "./transforms/index.js";
import { oneHot } from "./transforms/one-hot.js";
import { removeColumns } from "./transforms/remove-columns.js";

export interface PipelineOptions {
  readonly schema: Schema;
  readonly targets: readonly {
    readonly name: string;
    readonly kind: TargetKind;
    /** Values that must not be scaled. */
    readonly isRaw?: boolean;
    /** What stands between the labels of a cell. */
    readonly separator?: string | undefined;
  }[];
  /** The column of row weights. */
  readonly weights?: string | undefined;
  readonly carried?: StoredPipeline["carried"];
  readonly source?: StoredPipeline["source"];
  /** The columns that steps across rows made. */
  readonly prepared?: readonly string[];
  /** Defaults to one input of every usable column. */
  readonly inputs?: InputsOptions | undefined;
  /** Without `inputs`: makes features of times and gaps, and embeds categories. */
  readonly automatic?: AutomaticEncoding | undefined;
  readonly transforms?: readonly (Choice | string)[] | undefined;
  /** The past of the target is an input, so no other column need be. */
  readonly mayLackFeatures?: boolean;
  /** For features. Defaults to `standardize`. */
  readonly normalizer?: Choice | string | undefined;
  /** By the name of a column or a target. */
  readonly normalizers?: Readonly<Record<string, Choice | string>> | undefined;
}

const EVERY_COLUMN: InputsOptions = { [SOLE_INPUT]: { columns: REMAINING, encoding: "values" } };
const AUTOMATIC = ["transforms"];

/** Fits every step on the training split, in a few passes that each hold one batch. */
export async function fitPipeline(
  rows: RawRows,
  options: PipelineOptions,
  log: DataLog,
): Promise<Pipeline> {
  const { schema, weights, carried, source, inputs: wanted = EVERY_COLUMN } = options;
  const { file } = rows;
  const normalizers = new NormalizerChoices(options.normalizer, options.normalizers);
  const tables = typedTables(rows, fieldsToParse(options));
  const targets = await fitTargets(tables, options, { file, normalizers, log });
  const targetNames = targets.map(({ name }) => name);
  refuseContradictions(wanted);
  for (const [name, { columns }] of Object.entries(wanted)) {
    refuseWithheld(
      `input ${name}`,
      columns === REMAINING ? [] : columns,
      ["inputs", name],
      options,
    );
  }

  const withheld = [...targetNames, weights, ...(carried ?? [])];
  const fitter = new StepFitter(inputFields(schema, withheld), tables, log, withheld);
  for (const [index, choice] of (options.transforms ?? []).entries()) {
    const step = transforms.resolve(choice);
    const path = ["transforms", index, step.entry.name];
    await step.entry.load?.();
    const named = underPath(path, () => step.entry.columns(step.options));
    refuseWithheld(step.entry.name, step.entry.arranges ? [] : named, path, options);
    await fitter.add(step, path);
  }
  const embedded = await embeddedColumns(fitter, options);
  const empty = await findEmptyColumns(fitter);
  const settled = settleInputs(wanted, { fields: fitter.fields, empty });
  await dropUnclaimed(fitter, settled.inputs, log);
  const indexed = new Set([...settled.indexed, ...embedded]);
  await encodeWhatIsLeft(fitter, { indexed, empty }, log);
  const inputs =
    embedded.length > 0 ? inputsEmbedding(embedded, fitter.fields.length) : settled.inputs;
  // An input may have named only some of a column's one-hot features.
  await dropUnclaimed(fitter, inputs, log);
  const hasNone = fitter.fields.length === 0 && options.inputs === undefined;
  if (hasNone && !options.mayLackFeatures) {
    const isPredicted = targets.some(({ kind }) => kind !== "labels");
    const purpose = isPredicted ? `predict ${targetNames.map(quote).join(" and ")}` : "learn";
    throw new UserError({
      code: "no-features",
      at: { file },
      message: `no column is left to ${purpose} from`,
      hint: "Keep a column of numbers or categories. Identifiers and free text are left out unless the schema gives them another type.",
    });
  }

  const fittedInputs = await fitInputs(hasNone ? {} : inputs, fitter, { file, normalizers, log });
  normalizers.refuseUnused();
  const used = [...targetNames, ...fitter.fields.flatMap(({ sources }) => sources)];
  return new Pipeline({
    version: PIPELINE_VERSION,
    source,
    prepared: options.prepared?.length ? [...options.prepared] : undefined,
    schema: [...(await withTrainedSpellings(schema, used, tables))],
    targets,
    weights,
    carried,
    steps: fitter.steps.map(({ entry, options, state }) => ({ name: entry.name, options, state })),
    inputs: fittedInputs,
  });
}

/** A column with a normalizer of its own is meant to be scaled, and so stays one-hot. */
async function embeddedColumns(
  fitter: StepFitter,
  { automatic, inputs, normalizers = {} }: PipelineOptions,
): Promise<string[]> {
  if (automatic === undefined || inputs !== undefined) {
    return [];
  }
  const scaled = Object.keys(normalizers);
  const candidates = await encodeAutomatically(fitter, automatic);
  return candidates.filter(
    (name) => !scaled.some((column) => column === name || column.startsWith(`${name}[`)),
  );
}

/** What the first step removes is never read, and ids would take a string for each row. */
function fieldsToParse({ schema, targets, transforms: choices = [] }: PipelineOptions): Schema {
  const first = choices[0] === undefined ? undefined : transforms.resolve(choices[0]);
  if (first?.entry.name !== removeColumns.name) {
    return schema;
  }
  const removed = new Set(first.entry.columns(first.options));
  for (const { name } of targets) {
    removed.delete(name);
  }
  return schema.filter(({ name }) => !removed.has(name));
}

async function fitTargets(
  tables: Tables,
  { targets, schema }: PipelineOptions,
  { file, normalizers, log }: { file: string; normalizers: NormalizerChoices; log: DataLog },
): Promise<StoredPipeline["targets"]> {
  const learners = targets.map((target): TargetLearner => {
    if (target.kind === "labels") {
      return { ...LEARNS_NOTHING, finish: () => ({ kind: "labels", name: target.name }) };
    }
    if (target.kind === "labelSets") {
      return learnLabelSets(target.name, target.separator, file);
    }
    const normalizer = target.kind === "values" ? normalizers.forTarget(target) : undefined;
    return learnTarget(fieldNamed(schema, target.name), normalizer, file);
  });
  await gather(tables, together(learners));
  return learners.map((learner) => learner.finish(log));
}

/** `reader` is the step or the input that names the columns. */
function refuseWithheld(
  reader: string,
  columns: readonly string[],
  path: ConfigPath,
  { targets, weights }: PipelineOptions,
): void {
  const target = targets.find(({ name }) => columns.includes(name));
  if (target !== undefined) {
    throw new ConfigError({
      code: path[0] === "inputs" ? "target-in-input" : "target-in-transform",
      path,
      message: `${reader} names the target, ${quote(target.name)}`,
      hint: "Take it out of this list. A target is never an input; to change one, use data.prepare.",
    });
  }
  if (weights !== undefined && columns.includes(weights)) {
    throw new ConfigError({
      code: "weights-as-feature",
      path,
      message: `${reader} names the column of weights, ${quote(weights)}`,
      hint: "Take it out of this list. The weights are never an input.",
    });
  }
}

/** The columns without a value in any row. The first batch usually settles it. */
async function findEmptyColumns(fitter: StepFitter): Promise<Set<string>> {
  let empty = fitter.fields.map(({ name }) => name);
  await fitter.feed({
    add(table) {
      empty = empty.filter((name) => isEmptyColumn(valueAt(table, name)));
    },
    isSettled: () => empty.length === 0,
    save: () => new Set(empty),
    merge(emptyLater: ReadonlySet<string>) {
      empty = empty.filter((name) => emptyLater.has(name));
    },
  });
  return new Set(empty);
}

async function dropUnclaimed(
  fitter: StepFitter,
  inputs: InputsOptions,
  log: DataLog,
): Promise<void> {
  const names = unclaimed(inputs, fitter.fields).map(({ name }) => name);
  if (names.length > 0) {
    const list = names.map(quote).join(", ");
    // A task that takes no inputs from the table, such as text, has no keys for them either.
    const message =
      Object.keys(inputs).length === 0
        ? `the model does not read ${list}`
        : `no input takes ${list}; to use such columns, add an input of the \`remaining\` ones, or else list them under removeColumns`;
    log.warn({ code: "unused-column", message });
    await fitter.add({ entry: removeColumns, options: names }, AUTOMATIC);
  }
}

const UNUSABLE_TYPES = new Map([
  [
    "string",
    {
      code: "identifier-column",
      reason:
        "looks like an identifier or free text, so it is left out; to use it, give it a type in the schema, or weigh its words with tfIdf",
    },
  ],
  [
    "time",
    {
      code: "time-column",
      reason: "holds times, so it is left out; to use it, take features from it with timeParts",
    },
  ],
]);

const EMPTY = {
  code: "empty-column",
  reason: "has no value in any training row, so it is left out",
};

/** Drops the columns that cannot be inputs and one-hot encodes the categories, as stored steps. */
async function encodeWhatIsLeft(
  fitter: StepFitter,
  { indexed, empty }: { indexed: ReadonlySet<string>; empty: ReadonlySet<string> },
  log: DataLog,
): Promise<void> {
  const unusable: string[] = [];
  const categorical: string[] = [];
  for (const { name, type } of fitter.fields.filter((field) => !indexed.has(field.name))) {
    const fault = empty.has(name) ? EMPTY : UNUSABLE_TYPES.get(type);
    if (fault !== undefined) {
      unusable.push(name);
      log.warn({ code: fault.code, message: `column ${quote(name)} ${fault.reason}` });
    } else if (type === "categorical") {
      categorical.push(name);
    }
  }
  const automatic = [
    { entry: removeColumns, options: unusable },
    { entry: oneHot, options: categorical },
  ];
  for (const step of automatic.filter(({ options }) => options.length > 0)) {
    await fitter.add(step, AUTOMATIC);
  }
}
