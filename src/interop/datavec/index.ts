// Imports the TransformProcess of Deeplearning4j's DataVec.

import * as z from "zod";
import type { SchemaOptions } from "../../data/schema/field.js";
import { escapeControls, UserError } from "../../support/errors.js";
import type { Choice } from "../../support/registry.js";
import { type Action, readAction } from "./actions.js";
import { type Column, readSchema, schemaEntry } from "./columns.js";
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

function translate(columns: readonly Column[], actions: readonly Action[]): Plan {
  const plan = new Plan(columns);
  const lastAcrossRows = actions.findLastIndex(({ isAcrossRows }) => isAcrossRows);
  for (const [index, action] of actions.entries()) {
    plan.isPreparing = index <= lastAcrossRows;
    located(placeOf(action, index), () => action.translate?.(plan));
  }
  for (const name of plan.names) {
    plan.settle(name);
  }
  return plan;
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

function importProcess(document: unknown): ImportedPipeline {
  const { initialSchema, actionList } = readFields(transformProcess, document);
  const declared = located("initialSchema", () => readSchema(initialSchema));
  const actions = actionList.map((written, index) =>
    located(`actionList[${index}]`, () => readAction(written)),
  );
  const unknown = actions.flatMap((one, index) => (one.translate ? [] : placeOf(one, index)));
  if (unknown.length > 0) {
    throw new Refusal(`there is no counterpart of ${unknown.join(", ")}`);
  }
  const trial = translate(declared, actions);
  const columns = declared.map((column) => asRead(column, trial));
  const { prepare, transforms } = translate(columns, actions);
  const entries = columns.map((column) => {
    return [column.name, schemaEntry(column, !trial.compared.has(column.name))];
  });
  return { schema: Object.fromEntries(entries), prepare, transforms };
}

/** `document` is the parsed process, and `file` its name for messages. No step is ever skipped. */
export function importDataVec(document: unknown, file?: string): ImportedPipeline {
  try {
    return importProcess(document);
  } catch (error) {
    if (!(error instanceof Refusal)) {
      throw error;
    }
    const message = `cannot import this DataVec process: ${escapeControls(error.message)}`;
    throw new UserError({ code: error.code, at: { file }, message, hint: HINTS[error.code] });
  }
}
