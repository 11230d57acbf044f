import { ConfigError, quote } from "../../support/errors.js";
import type { Choice } from "../../support/registry.js";
import { suggestName } from "../../support/suggest.js";
import type { DataLog } from "../log.js";
import { NormalizerChoices } from "../normalizers/choices.js";
import { normalizers } from "../normalizers/index.js";
import { none } from "../normalizers/none.js";
import { fitScaling } from "../normalizers/scaling.js";
import { mapBatches, mergingOf } from "../passes.js";
import type { TableStream } from "../readers/index.js";
import type { RawRows } from "../row-store.js";
import { isNumeric, type Schema, type SchemaOptions } from "../schema/field.js";
import { parseTable, withoutBadRows } from "../schema/parse.js";
import { type ChosenStep, columnsReadBy, inputFields, StepFitter, type Tables } from "../steps.js";
import { NumberSummary } from "../summaries/number-summary.js";
import { numberColumn } from "../table.js";
import { transforms } from "../transforms/index.js";
import { columnsRead, withColumns } from "./columns.js";
import { type Passes, type PassRequest, planPasses } from "./passes.js";
import type { StoredEtl } from "./stored.js";
import { type SurveyRequest, surveyRows } from "./survey.js";

/** What is to be fitted, as plain data. */
export interface EtlRecipe {
  readonly schema: SchemaOptions;
  readonly transforms: readonly (Choice | string)[];
  /** Nothing is scaled without these. */
  readonly normalizer: Choice | undefined;
  readonly normalizers: Readonly<Record<string, Choice>> | undefined;
  readonly targets: readonly string[];
  readonly weights: string | undefined;
  /** Every column needs its type, and not only those that steps read. */
  readonly typesAll: boolean;
  readonly skipsBadRows: boolean;
}

interface LearningOptions extends EtlRecipe {
  /** Fails at a bad row as the run's log would, but reports none: the last pass does that. */
  readonly quietLog: DataLog;
}

type EtlOptions = LearningOptions & Pick<PassRequest, "reopen" | "memoryLimit" | "signal">;

export interface FittedEtl {
  readonly stored: StoredEtl;
  readonly hasLearnt: boolean;
}

interface EtlPlan extends SurveyRequest, Pick<PassRequest, "learntFrom"> {
  readonly withheld: string[];
  readonly steps: readonly ChosenStep[];
  readonly scales: boolean;
  /** The columns whose values are used. */
  readonly parsed: readonly string[];
}

/** Settles the types and fits the steps, on every row. */
export async function fitEtl(
  stream: TableStream,
  options: EtlOptions,
  log: DataLog,
): Promise<FittedEtl & Pick<Passes, "batches" | "close">> {
  const plan = await planEtl(stream.names, options);
  const { fields, lessons, batches, close } = await planPasses(
    stream,
    { ...options, ...plan },
    log,
  );
  try {
    return { ...(await learn(plan, { fields, lessons }, options, log)), batches, close };
  } catch (error) {
    close();
    throw error;
  }
}

/** As `fitEtl`, for rows that can be read again, such as those in partitions. */
export async function fitEtlOnRows(
  rows: RawRows,
  options: LearningOptions,
  log: DataLog,
): Promise<FittedEtl> {
  const plan = await planEtl(rows.names, options);
  const fields = await surveyRows(rows, plan);
  const names = plan.learntFrom ?? [];
  const narrowed = mapBatches(rows, (batch) => withColumns(batch, names));
  const { file, rowCount, isInMemory } = rows;
  const lessons = { file, names, rowCount, isInMemory, ...narrowed };
  return learn(plan, { fields, lessons }, options, log);
}

async function planEtl(names: readonly string[], options: EtlRecipe): Promise<EtlPlan> {
  const withheld = withheldColumns(names, options);
  const steps = await chooseSteps(options.transforms, withheld);
  const scales = options.normalizer !== undefined || options.normalizers !== undefined;
  const lastLearner = steps.findLastIndex(({ entry }) => entry.learn !== undefined);
  const hasLearnt = scales || lastLearner >= 0;
  const declared = Object.keys(options.schema);
  const read = new Set([...declared, ...columnsRead(steps, names)]);
  const dropped = steps.flatMap(({ entry, options }) => entry.discarded?.(options, names) ?? []);
  const parsed = names.filter((name) => read.has(name) || (scales && !dropped.includes(name)));

  const typed = options.typesAll ? names : parsed;
  // Only a row that may be skipped needs all its cells checked before a step learns from it.
  const learnsFromAll = scales || options.skipsBadRows;
  const taught = learnsFromAll ? parsed : columnsRead(steps.slice(0, lastLearner + 1), names);
  const learntFrom = hasLearnt ? taught : undefined;
  const { schema, targets } = options;
  return { withheld, steps, scales, parsed, declared: schema, targets, typed, learntFrom };
}

async function learn(
  { withheld, steps, scales, parsed, learntFrom }: EtlPlan,
  { fields, lessons }: Pick<Passes, "fields" | "lessons">,
  options: LearningOptions,
  log: DataLog,
): Promise<FittedEtl> {
  for (const { field, doubt } of fields) {
    if (doubt !== undefined && parsed.includes(field.name)) {
      log.warn(doubt);
    }
  }
  const schema = fields.map(({ field }) => field);
  const tables = validTables(lessons, schema, options.quietLog);
  const fitter = new StepFitter(inputFields(schema, []), tables, log);
  for (const [index, step] of steps.entries()) {
    await fitter.add(step, ["transforms", index, step.entry.name]);
  }
  const stored = {
    schema,
    declared: Object.keys(options.schema),
    withheld,
    steps: fitter.steps.map(({ entry, options, state }) => ({ name: entry.name, options, state })),
    scaled: scales ? await fitScalings(fitter, options, withheld, lessons.file) : [],
  };
  return { stored, hasLearnt: learntFrom !== undefined };
}

function withheldColumns(names: readonly string[], { targets, weights }: EtlRecipe): string[] {
  const withheld = weights === undefined ? [...targets] : [...targets, weights];
  const absent = withheld.find((name) => !names.includes(name));
  if (absent !== undefined) {
    throw new ConfigError({
      code: "unknown-column",
      path: absent === weights ? ["data", "weights"] : ["target"],
      message: `the data has no column named ${quote(absent)}`,
      hint: `${suggestName(absent, names)} For new rows without it, apply a saved pipeline or a model.`,
    });
  }
  return withheld;
}

async function chooseSteps(
  choices: EtlRecipe["transforms"],
  withheld: readonly string[],
): Promise<ChosenStep[]> {
  const steps = choices.map((choice) => transforms.resolve(choice));
  for (const [index, { entry, options }] of steps.entries()) {
    const path = ["transforms", index, entry.name];
    await entry.load?.();
    const touched = columnsReadBy({ entry, options }, path).find((name) => withheld.includes(name));
    if (touched !== undefined) {
      throw new ConfigError({
        code: "target-in-transform",
        path,
        message: `${entry.name} names ${quote(touched)}, which is a target or the weights`,
        hint: "Take it out of this step. To change such a column, use data.prepare.",
      });
    }
  }
  return steps;
}

/** Nothing is learnt from a row that cannot be read. A column that no step reads is a blank. */
function validTables(rows: RawRows, schema: Schema, quietLog: DataLog): Tables {
  const fields = schema.filter(({ name }) => rows.names.includes(name));
  const unread = schema.filter((field) => !fields.includes(field));
  return mapBatches(rows, (batch) => {
    const all = parseTable(batch, fields);
    const raw = withoutBadRows(batch, all.problems, quietLog);
    const { table, problems } = raw === batch ? all : parseTable(raw, fields);
    for (const { name } of unread) {
      table.set(name, []);
    }
    return { raw, table, problems };
  });
}

async function fitScalings(
  fitter: StepFitter,
  { normalizer, normalizers: byColumn = {} }: EtlRecipe,
  withheld: readonly string[],
  file: string,
): Promise<StoredEtl["scaled"]> {
  const ofFeatures = Object.entries(byColumn).filter(([name]) => !withheld.includes(name));
  const choices = new NormalizerChoices(normalizer ?? none.name, Object.fromEntries(ofFeatures));
  const columns = fitter.fields
    .filter(({ name, type }) => isNumeric(type) && !withheld.includes(name))
    .map((field) => ({ name: field.name, choice: choices.forFeature(field, undefined) }))
    .filter(({ choice }) => normalizers.resolve(choice).entry !== none)
    .map((column) => ({ ...column, summary: new NumberSummary() }));
  choices.refuseUnused();
  if (columns.length > 0) {
    await fitter.feed({
      ...mergingOf(columns.map(({ summary }) => summary)),
      add(table) {
        for (const { name, summary } of columns) {
          summary.addAll(numberColumn(table, name));
        }
      },
    });
  }
  return columns
    .filter(({ summary }) => summary.moments.count > 0)
    .map(({ name, choice, summary }) => {
      return { name, scaling: fitScaling(choice, summary, { file, column: name }) };
    });
}
