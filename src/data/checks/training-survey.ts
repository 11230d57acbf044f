import { range, valueAt } from "../../support/lists.js";
import type { LabelledRows, Pipeline } from "../pipeline.js";
import { RowSample, rowsThatFit } from "../row-sample.js";
import type { Column, Table } from "../table.js";
import type { TargetCodec } from "../target.js";

const SAMPLED_ROWS = 1024;
const FEWEST_ROWS_OF_CLASS = 16;

/** What the checks need of the training rows, gathered while those are encoded. */
export class TrainingSurvey {
  /** The columns that have held one value so far, with that value. */
  readonly constants = new Map<string, Column[number]>();
  readonly #targets: readonly TargetCodec[];
  readonly #uniform: RowSample;
  /** By target. A uniform sample would hold too little of a rare class. */
  readonly #byClass = new Map<string, RowSample[]>();
  #firstBatch: Table | undefined;

  constructor(pipeline: Pipeline) {
    this.#targets = pipeline.targets;
    const most = rowsThatFit(SAMPLED_ROWS, pipeline.sourceFields.length * this.#targets.length);
    this.#uniform = new RowSample(most);
    for (const { name, classes } of this.#targets) {
      if (classes !== null) {
        const share = Math.max(FEWEST_ROWS_OF_CLASS, Math.ceil(most / classes.length));
        const samples = range(classes.length).map((index) => new RowSample(share, index));
        this.#byClass.set(name, samples);
      }
    }
  }

  add({ rows: { rowCount }, sources = new Map(), truth }: Omit<LabelledRows, "targets">): void {
    if (rowCount === 0) {
      return;
    }
    const table: Table = new Map([...sources, ...truth]);
    if (this.#firstBatch === undefined) {
      this.#firstBatch = table;
      for (const [name, column] of sources) {
        this.constants.set(name, column[0] ?? null);
      }
    }
    for (const [name, first] of this.constants) {
      if (!holdsOnly(valueAt(table, name), first)) {
        this.constants.delete(name);
      }
    }
    const columns = [...table.values()];
    this.#uniform.offerAll(columns, rowCount);
    for (const [name, samples] of this.#byClass) {
      const classes = valueAt(truth, name);
      for (let row = 0; row < rowCount; row++) {
        samples[classes[row] ?? 0]?.offer(columns, row);
      }
    }
  }

  /** The source columns and the targets: of each class alike if `target` has classes. */
  sample(target?: string): Table {
    const byClass = target === undefined ? undefined : this.#byClass.get(target);
    return RowSample.join(byClass ?? [this.#uniform], this.#firstBatch ?? new Map());
  }
}

function holdsOnly(column: Column, only: Column[number]): boolean {
  const values: { every(test: (value: Column[number]) => boolean): boolean } = column;
  return values.every((value) => value === only || Object.is(value, only));
}
