import type { Predictor } from "../../compiler/predictor.js";
import type { DataLog } from "../../data/log.js";
import type { EncodedRows, LabelledRows } from "../../data/pipeline.js";
import { originOf, type RawTable, selectRows } from "../../data/table.js";
import type { OutputColumn } from "../../data/writers/index.js";
import { itemAt, range, valueAt } from "../../support/lists.js";
import type { Evaluation } from "../task.js";
import type { Head } from "./head.js";
import { joinEvaluations } from "./readout.js";

interface Answers {
  /** The rows that got an answer. */
  readonly rows: RawTable;
  /** One list for each head. */
  readonly outputs: readonly Float32Array[];
  /** The given rows that got none, by position. */
  readonly unanswered: ReadonlySet<number>;
}

interface Scoring {
  add(encoded: LabelledRows): void;
  result(): Evaluation;
}

/** The one way from encoded rows to outputs, shared by `predict`, `evaluate` and `train`. */
export class TableNetwork {
  constructor(
    private readonly predictor: Predictor,
    private readonly heads: readonly Head[],
  ) {}

  predict(encoded: EncodedRows, log: DataLog): { rows: RawTable; columns: OutputColumn[] } {
    const { rows, outputs } = this.run(encoded, log);
    const columns = this.heads.flatMap((head, index) => head.columns(itemAt(outputs, index)));
    return { rows, columns };
  }

  startScoring(log: DataLog): Scoring {
    const scorers = this.heads.map((head) => head.startScoring());
    return {
      add: (encoded): void => {
        const { outputs, unanswered } = this.run(encoded, log);
        for (const [index, { target }] of this.heads.entries()) {
          const truth = valueAt(encoded.truth, target.name);
          const answered = truth.filter((_, row) => !unanswered.has(row));
          itemAt(scorers, index).add(answered, itemAt(outputs, index));
        }
      },
      result: (): Evaluation => {
        const parts = scorers.map((scorer) => scorer.result());
        return joinEvaluations(this.heads, parts);
      },
    };
  }

  /** A row whose outputs overflow is a bad row, not a prediction. */
  private run({ rows, inputs }: EncodedRows, log: DataLog): Answers {
    if (rows.rowCount === 0) {
      return { rows, outputs: this.heads.map(() => new Float32Array(0)), unanswered: new Set() };
    }
    const predicted = this.predictor.predict(Object.fromEntries(inputs), rows.rowCount);
    const byTarget = new Map(Object.entries(predicted));
    const outputs = this.heads.map(({ target }) => valueAt(byTarget, target.name));
    if (outputs.every((values) => values.every(Number.isFinite))) {
      return { rows, outputs, unanswered: new Set() };
    }

    const rowOf = (values: Float32Array, index: number): number =>
      Math.floor(index / (values.length / rows.rowCount));
    const unanswered = new Set<number>();
    for (const values of outputs) {
      for (const [index, value] of values.entries()) {
        if (!Number.isFinite(value)) {
          unanswered.add(rowOf(values, index));
        }
      }
    }
    for (const row of [...unanswered].sort((left, right) => left - right)) {
      log.reject({
        code: "prediction-overflow",
        at: originOf(rows, row),
        message: "the prediction for this row is not a finite number",
        hint: "Look for a value far outside the range of the training data.",
      });
    }
    const answered = range(rows.rowCount).filter((row) => !unanswered.has(row));
    const finite = outputs.map((values) =>
      values.filter((_, index) => !unanswered.has(rowOf(values, index))),
    );
    return { rows: selectRows(rows, answered), outputs: finite, unanswered };
  }
}
