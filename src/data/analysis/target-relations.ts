import { valueAt } from "../../support/lists.js";
import type { Column } from "../table.js";
import { CorrelationRatio, CramersV, type Measure, Pearson } from "./measures.js";
import type { Relation, RelationMeasure, TargetAnalysis } from "./types.js";
import type { EncodedBatch, Variable } from "./variables.js";

const MEASURES: Record<RelationMeasure, new () => Measure> = {
  pearson: Pearson,
  correlationRatio: CorrelationRatio,
  cramersV: CramersV,
};

interface Pairing {
  readonly column: string;
  readonly name: RelationMeasure | null;
  readonly measure: Measure | undefined;
}

/** Measures every other column against one target. */
export class TargetRelations {
  readonly #pairings: readonly Pairing[];

  constructor(
    readonly target: Variable,
    variables: readonly Variable[],
  ) {
    const others = variables.filter(({ name }) => name !== target.name);
    this.#pairings = others.map((variable) => {
      const name = measureFor(variable, target);
      const measure = name === null ? undefined : new MEASURES[name]();
      return { column: variable.name, name, measure };
    });
  }

  add(batch: EncodedBatch, targetColumn: Column): void {
    const target = this.target.encode(targetColumn);
    for (const { column, measure } of this.#pairings) {
      // The correlation ratio takes the categories first. The other measures are symmetric.
      if (this.target.kind === "category") {
        measure?.add(target, valueAt(batch, column));
      } else {
        measure?.add(valueAt(batch, column), target);
      }
    }
  }

  save(): unknown[] {
    return this.#pairings.map(({ measure }) => measure?.save());
  }

  merge(saved: readonly unknown[]): void {
    for (const [index, { measure }] of this.#pairings.entries()) {
      measure?.merge(saved[index]);
    }
  }

  finish(): TargetAnalysis {
    const relations = this.#pairings.map(({ column, name, measure }): Relation => {
      return { column, measure: name, value: measure?.value() ?? null, rows: measure?.rows ?? 0 };
    });
    relations.sort((left, right) => strength(right) - strength(left));
    return { name: this.target.name, kind: this.target.kind, relations };
  }
}

function measureFor(column: Variable, target: Variable): RelationMeasure | null {
  if (column.kind === "text" || target.kind === "text") {
    return null;
  }
  if (column.kind !== target.kind) {
    return "correlationRatio";
  }
  return column.kind === "number" ? "pearson" : "cramersV";
}

function strength({ value }: Relation): number {
  return value === null ? -1 : Math.abs(value);
}
