// Steps across rows. They run before the split, and a model never repeats them.

import * as z from "zod";
import { itemAt } from "../../support/lists.js";
import { resolveMemoryLimit } from "../../support/memory-limit.js";
import type { Choice } from "../../support/registry.js";
import { matchColumnNames } from "../column-names.js";
import type { DataLog } from "../log.js";
import type { TableStream } from "../readers/index.js";
import type { Field, SchemaOptions } from "../schema/field.js";
import { openSource, type SourceContext } from "../source.js";
import { type Run, refuseRepeatedNames, stepContext } from "./context.js";
import { doubtReporter } from "./doubts.js";
import { finalSchema } from "./final-schema.js";
import { withMatchedNames } from "./match-names.js";
import { prepareSteps } from "./registry.js";
import { type Batches, namesOf, type PreparedField, type RowChanges } from "./step.js";
import { Workspace } from "./workspace.js";

export const prepareOptions = z
  .array(prepareSteps.choice())
  .describe("Steps across rows, run in order before the split. Prediction never repeats them.");

const NO_CHANGES: Readonly<RowChanges> = { dropped: 0, merged: 0, added: 0, rejectedInJoined: 0 };

export interface PrepareSettings {
  /** Finds a joined source. `key` is the path's whole place in the config. */
  readonly resolvePath?: SourceContext["resolvePath"];
  readonly signal?: AbortSignal | undefined;
  /** Gets the bytes of joined sources, after the main one has been read to its end. */
  readonly onBytes?: SourceContext["onBytes"];
  readonly schema?: SchemaOptions | undefined;
  /** The columns that the rest of the config names, which the result spells as it does. */
  readonly named?: readonly string[] | undefined;
  readonly memoryLimit?: number | undefined;
  readonly log: DataLog;
}

export interface Prepared {
  readonly stream: TableStream;
  /** The given schema, as it applies to `stream`, with the types that the steps fixed. */
  readonly schema: SchemaOptions;
  /** The columns of the source, as the first step sees them. Empty if there are no steps. */
  readonly sourceFields: readonly Field[];
  /** The columns after each step. */
  readonly stages: readonly { readonly step: string; readonly fields: readonly PreparedField[] }[];
  /** Complete once the stream has been walked. */
  readonly changes: Readonly<RowChanges>;
}

/** Reads the sources and plans the steps, which run as the returned stream is walked. */
export async function prepareRows(
  source: TableStream,
  steps: readonly (Choice | string)[] | undefined,
  settings: PrepareSettings,
): Promise<Prepared> {
  if (steps === undefined || steps.length === 0) {
    const changes = NO_CHANGES;
    const stream = matchColumnNames(source, settings.named ?? []);
    return { stream, schema: settings.schema ?? {}, sourceFields: [], stages: [], changes };
  }
  const workspace = new Workspace(resolveMemoryLimit(settings.memoryLimit), settings.signal);
  try {
    return await planSteps(source, steps, settings, workspace);
  } catch (error) {
    workspace.close();
    throw error;
  }
}

/** For each step, the columns that it names. */
function columnsOfSteps(steps: readonly (Choice | string)[]): Promise<(readonly string[])[]> {
  return Promise.all(
    steps.map((choice, index) => {
      const { entry, options } = prepareSteps.resolve(choice);
      return entry.columns(options, ["data", "prepare", index, entry.name]);
    }),
  );
}

async function planSteps(
  opened: TableStream,
  steps: readonly (Choice | string)[],
  { schema = {}, named = [], log, resolvePath, signal, onBytes }: PrepareSettings,
  workspace: Workspace,
): Promise<Prepared> {
  const wanted = await columnsOfSteps(steps);
  // A column that a step names exactly is not the one that the schema spells otherwise.
  const exact = wanted.flat().filter((name) => opened.names.includes(name));
  const source = matchColumnNames(opened, [...Object.keys(schema), ...exact]);
  const onDoubt = doubtReporter(steps, wanted, log);
  const { file } = source;
  const read = new Set(source.names);
  const run: Run = {
    file,
    log,
    changes: { ...NO_CHANGES },
    sorter: () => workspace.sorter(),
    async readOther(other, own, path, keys) {
      const rejectedBefore = log.rejected;
      const resolve: SourceContext["resolvePath"] = (written, key) =>
        resolvePath?.(written, typeof other === "string" ? path : [...path, ...key]) ?? written;
      const stream = matchColumnNames(
        await openSource(other, { resolvePath: resolve, signal, onBytes }, log),
        [...keys, ...Object.keys({ ...schema, ...own })],
      );
      for (const name of stream.names) {
        read.add(name);
      }
      const typed = await workspace.survey(stream, { ...schema, ...own }, onDoubt);
      run.changes.rejectedInJoined += log.rejected - rejectedBefore;
      return typed;
    },
  };
  const surveyed = await workspace.survey(source, schema, onDoubt);
  let { fields, batches } = surveyed;
  const stages: Prepared["stages"][number][] = [];
  for (const [index, choice] of steps.entries()) {
    const { entry, options } = prepareSteps.resolve(choice);
    ({ fields, batches } = withMatchedNames({ fields, batches }, itemAt(wanted, index)));
    const context = stepContext(run, entry.name, index, fields);
    const planned = await entry.plan(fields, options, context);
    refuseRepeatedNames(planned.fields, entry.name, context.path);
    fields = planned.fields;
    batches = withoutEmpty(planned.run(batches));
    stages.push({ step: entry.name, fields });
  }
  ({ fields, batches } = withMatchedNames({ fields, batches }, named));

  async function* released(): Batches {
    try {
      yield* batches;
    } finally {
      workspace.close();
    }
  }
  return {
    stream: {
      ...source,
      names: namesOf(fields),
      batches: released(),
      close: () => workspace.close(),
    },
    schema: finalSchema(fields, schema, read),
    sourceFields: surveyed.fields,
    stages,
    changes: run.changes,
  };
}

async function* withoutEmpty(batches: Batches): Batches {
  for await (const batch of batches) {
    if (batch.rowCount > 0) {
      yield batch;
    }
  }
}
