// Imports the TransformProcess of Deeplearning4j's DataVec.

import * as z from "zod";
import type { SchemaOptions } from "../../data/schema/field.js";
import { escapeControls, UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { Choice } from "../../support/registry.js";
import { type Action, readAction } from "./actions.js";
import { type Column, readSchema, schemaEntry } from "./columns.js";
import { divideForTraining } from "./for-training.js";
import { Refusal, readFields } from "./objects.js";
import { Plan } from "./plan.js";

export { isDataVec } from "./detect.js";

/** The values of a config's `schema`, `data.prepare` and `transforms`. */
export interface ImportedPipeline {
  readonly schema: SchemaOptions;
  readonly prepare: Choice[];
  readonly transforms: Choice[];
}

const HINTS = {
  "datavec-unsupported": "Take that out of the process, and write it as Lathe's own steps.",
  "datavec-malformed": "Save the process again with DataVec's toJson().",
  "target-in-transform": "Remove that column at the end of the process, or choose another target.",
};

const transformProcess = z.object({
  initialSchema: z.record(z.string(), z.unknown()),
  actionList: z.array(z.unknown()),
});

function located<Result>(place: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(`${place}: ${error.message}`, error.code) : error;
  }
}

function placeOf({ className }: Action, index: number): string {
  return `actionList[${index}] (${className})`;
}

/** A translated process. */
interface Translation {
  readonly plan: Plan;
  /** The columns that each action asked for. */
  readonly touched: readonly (readonly string[])[];
  /** How many steps it takes until only filters and row-wise steps remain, and the columns then. */
  readonly reshaping: { readonly stepCount: number; readonly names: readonly string[] };
}

/** With `learnsNothing`, every step takes a form that may stand under `data.prepare`, and is there. */
function translate(
  columns: readonly Column[],
  actions: readonly Action[],
  learnsNothing = false,
): Translation {
  const plan = new Plan(columns);
  const lastAcrossRows = actions.findLastIndex(({ isAcrossRows }) => isAcrossRows);
  const touched: string[][] = [];
  let reshaping = { stepCount: 0, names: plan.heldNames };
  for (const [index, action] of actions.entries()) {
    plan.isPreparing = learnsNothing || index <= lastAcrossRows;
    plan.touched.clear();
    located(placeOf(action, index), () => action.translate?.(plan));
    touched.push([...plan.touched]);
    if (action.isAcrossRows && (!action.isFilter || plan.sequences !== undefined)) {
      reshaping = { stepCount: plan.prepare.length, names: plan.heldNames };
    }
  }
  plan.isPreparing = learnsNothing;
  for (const name of plan.names) {
    plan.settle(name);
  }
  if (plan.sequences !== undefined) {
    plan.emit("reorderColumns", plan.heldNames);
  }
  return { plan, touched, reshaping };
}

/** How the file's column is read. `trial` shows what the steps ask of it. */
function asRead(column: Column, trial: Plan): Column {
  const { name, type } = column;
  if (trial.validated.has(name) || (trial.compared.has(name) && type === "categorical")) {
    return { ...column, heldAs: "string" };
  }
  // DataVec's files hold a time as milliseconds.
  return type === "time" ? { ...column, heldAs: "long" } : column;
}

interface Process {
  readonly schema: SchemaOptions;
  readonly columns: readonly Column[];
  readonly actions: readonly Action[];
}

function readProcess(document: unknown): Process {
  const { initialSchema, actionList } = readFields(transformProcess, document);
  const declared = located("initialSchema", () => readSchema(initialSchema));
  const actions = actionList.map((written, index) =>
    located(`actionList[${index}]`, () => readAction(written)),
  );
  const unknown = actions.flatMap((one, index) => (one.translate ? [] : placeOf(one, index)));
  if (unknown.length > 0) {
    throw new Refusal(`there is no counterpart of ${unknown.join(", ")}`);
  }
  const { plan: trial } = translate(declared, actions);
  const columns = declared.map((column) => asRead(column, trial));
  const entries = columns.map((column) => {
    return [column.name, schemaEntry(column, !trial.compared.has(column.name))];
  });
  return { schema: Object.fromEntries(entries), columns, actions };
}

function asWritten({ schema, columns, actions }: Process): ImportedPipeline {
  const { prepare, transforms } = translate(columns, actions).plan;
  return { schema, prepare, transforms };
}

const ENCODINGS = ["CategoricalToIntegerTransform", "CategoricalToOneHotTransform"];

/** A classifier encodes its labels itself, and answers with their names. */
function leavingLabels({ columns, actions }: Process, targets: readonly string[]): Action[] {
  const { touched } = translate(columns, actions);
  return actions.map((action, index) => {
    const [column] = itemAt(touched, index);
    if (!ENCODINGS.includes(action.className) || !column || !targets.includes(column)) {
      return action;
    }
    const later = touched.slice(index + 1).flat();
    const isLast = !later.some((name) => name === column || name.startsWith(`${column}[`));
    return isLast ? { ...action, translate: undefined } : action;
  });
}

function placed(error: unknown, file: string | undefined): unknown {
  if (!(error instanceof Refusal)) {
    return error;
  }
  const message = `cannot import this DataVec process: ${escapeControls(error.message)}`;
  return new UserError({ code: error.code, at: { file }, message, hint: HINTS[error.code] });
}

/** `document` is the parsed process, and `file` its name for messages. No step is ever skipped. */
export function importDataVec(document: unknown, file?: string): ImportedPipeline {
  try {
    return asWritten(readProcess(document));
  } catch (error) {
    throw placed(error, file);
  }
}

/** Like `importDataVec`, for a model that must repeat the steps without these columns. */
export async function importForTraining(
  document: unknown,
  targets: readonly string[],
  file?: string,
): Promise<ImportedPipeline> {
  try {
    const process = readProcess(document);
    const actions = leavingLabels(process, targets);
    const { plan, reshaping } = translate(process.columns, actions, true);
    const steps = plan.prepare.slice(reshaping.stepCount);
    const rowWise = { steps, before: reshaping.names, after: plan.heldNames };
    const divided = await divideForTraining(rowWise, targets);
    if (divided === undefined) {
      return asWritten({ ...process, actions });
    }
    const prepare = [...plan.prepare.slice(0, reshaping.stepCount), ...divided.prepare];
    return { schema: process.schema, prepare, transforms: divided.transforms };
  } catch (error) {
    throw placed(error, file);
  }
}
