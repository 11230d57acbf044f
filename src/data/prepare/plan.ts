// Plans the steps from the sources' types. Where the rows are is the host's business.

import type { ConfigPath } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { Choice } from "../../support/registry.js";
import { matchNames } from "../column-names.js";
import type { DataLog } from "../log.js";
import type { Field, SchemaOptions } from "../schema/field.js";
import type { InferredField } from "../schema/infer.js";
import type { SourceOptions } from "../source.js";
import type { ResolvePath } from "../source-files.js";
import type { Header } from "../table.js";
import { type Run, refuseRepeatedNames, stepContext } from "./context.js";
import { doubtReporter } from "./doubts.js";
import { finalSchema } from "./final-schema.js";
import { withMatchedNames } from "./match-names.js";
import { prepareSteps } from "./registry.js";
import {
  type Batches,
  NO_CHANGES,
  type PlannedStep,
  type PreparedField,
  type RowChanges,
  type TypedSource,
} from "./step.js";

export type Steps = readonly (Choice | string)[];

export interface PlanSettings {
  /** Finds a joined source. `key` is the path's whole place in the config. */
  readonly resolvePath?: ResolvePath | undefined;
  readonly schema?: SchemaOptions | undefined;
  /** The columns that the rest of the config names, which the result spells as it does. */
  readonly named?: readonly string[] | undefined;
  readonly log: DataLog;
}

/** What the steps make of the columns, and of the number of rows. */
export interface Preparation {
  /** The given schema, as it applies to the prepared rows, with the types that the steps fixed. */
  readonly schema: SchemaOptions;
  /** The columns of the source, as the first step sees them. Empty if there are no steps. */
  readonly sourceFields: readonly Field[];
  /** The columns after each step. */
  readonly stages: readonly { readonly step: string; readonly fields: readonly PreparedField[] }[];
  /** Complete once the rows have been walked. */
  readonly changes: Readonly<RowChanges>;
}

export interface Host<Source extends Header> extends Pick<Run, "sorter"> {
  open(other: SourceOptions | string, resolvePath: ResolvePath): Promise<Source>;
  /** Takes in a whole source under these names, since any row may bear on a column's type. */
  survey(
    source: Source,
    names: readonly string[],
    declared: SchemaOptions,
  ): Promise<{ readonly inferred: readonly InferredField[]; readonly batches: Batches }>;
}

/** A step at its place in the list. Plain data, from which it can be planned again elsewhere. */
export interface StepRecipe {
  readonly choice: Choice | string;
  readonly index: number;
  readonly before: readonly PreparedField[];
}

export interface PlacedStep<Source> {
  readonly recipe: StepRecipe;
  readonly planned: PlannedStep;
  /** The source that it joins. */
  readonly other?: { readonly source: Source; readonly fields: readonly PreparedField[] };
}

export interface Plan<Source> extends Preparation {
  readonly changes: RowChanges;
  /** The main source's, as the host gave them. */
  readonly batches: Batches;
  readonly steps: readonly PlacedStep<Source>[];
  /** The columns of the result. */
  readonly fields: readonly PreparedField[];
}

export function withoutSteps({ schema = {} }: PlanSettings): Preparation {
  return { schema, sourceFields: [], stages: [], changes: NO_CHANGES };
}

export async function planStep(
  { choice, index, before }: StepRecipe,
  run: Run,
): Promise<PlannedStep> {
  const { entry, options } = prepareSteps.resolve(choice);
  const context = stepContext(run, entry.name, index, before);
  const planned = await entry.plan(before, options, context);
  refuseRepeatedNames(planned.fields, entry.name, context.path);
  return planned;
}

export async function planSteps<Source extends Header>(
  main: Source,
  choices: Steps,
  { schema = {}, named = [], log, resolvePath }: PlanSettings,
  host: Host<Source>,
): Promise<Plan<Source>> {
  const wanted = await columnsOfSteps(choices);
  const onDoubt = doubtReporter(choices, wanted, log);
  const read = new Set<string>();
  async function takeIn(
    source: Source,
    given: SchemaOptions,
    keys: readonly string[],
  ): Promise<TypedSource> {
    const names = matchNames(source.names, [...keys, ...Object.keys(given)]);
    const declared = Object.entries(given).filter(([name]) => names.includes(name));
    const { inferred, batches } = await host.survey(source, names, Object.fromEntries(declared));
    for (const { field, doubt } of inferred) {
      read.add(field.name);
      if (doubt !== undefined) {
        onDoubt(field.name, doubt);
      }
    }
    const fields = inferred.map(({ field }) => ({
      ...field,
      copyOf: field.name,
      declared: Object.hasOwn(given, field.name),
    }));
    return { file: source.file, fields, batches };
  }

  const others: PlacedStep<Source>["other"][] = [];
  const steps: PlacedStep<Source>[] = [];
  const run: Run = {
    file: main.file,
    log,
    changes: { ...NO_CHANGES },
    sorter: () => host.sorter(),
    async readOther(other, own, path, keys) {
      const rejectedBefore = log.rejected;
      const placeOf = (key: ConfigPath): ConfigPath =>
        typeof other === "string" ? path : [...path, ...key];
      const source = await host.open(
        other,
        (written, key) => resolvePath?.(written, placeOf(key)) ?? written,
      );
      const typed = await takeIn(source, { ...schema, ...own }, keys);
      run.changes.rejectedInJoined += log.rejected - rejectedBefore;
      others[steps.length] = { source, fields: typed.fields };
      return typed;
    },
  };

  // A column that a step names exactly is not the one that the schema spells otherwise.
  const exact = wanted.flat().filter((name) => main.names.includes(name));
  const { fields: sourceFields, batches } = await takeIn(main, schema, exact);
  let fields = sourceFields;
  const stages: Preparation["stages"][number][] = [];
  for (const [index, choice] of choices.entries()) {
    const recipe = { choice, index, before: withMatchedNames(fields, itemAt(wanted, index)) };
    const planned = await planStep(recipe, run);
    fields = planned.fields;
    steps.push({ recipe, planned, other: others[index] });
    stages.push({ step: prepareSteps.resolve(choice).entry.name, fields });
  }
  fields = withMatchedNames(fields, named);
  const { changes } = run;
  const resulting = finalSchema(fields, schema, read);
  return { schema: resulting, sourceFields, stages, changes, batches, steps, fields };
}

/** For each step, the columns that it names. */
function columnsOfSteps(steps: Steps): Promise<(readonly string[])[]> {
  return Promise.all(
    steps.map((choice, index) => {
      const { entry, options } = prepareSteps.resolve(choice);
      return entry.columns(options, ["data", "prepare", index, entry.name]);
    }),
  );
}
