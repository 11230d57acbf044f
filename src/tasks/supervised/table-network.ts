import type { Predictor } from "../../compiler/predictor.js";
import type { DataLog } from "../../data/log.js";
import type { EncodedRows, LabelledRows } from "../../data/pipeline.js";
import { type RawTable, selectRows } from "../../data/table.js";
import { itemAt, range } from "../../support/lists.js";
import { type Head, type Scorer, TABLE_INPUT } from "./head.js";

interface Answers {
  /** The rows that got an answer. */
  readonly rows: RawTable;
  readonly outputs: Float32Array;
  /** Their positions among the given rows, if any was left out. */
  readonly positions?: readonly number[];
}

/** The one way from encoded rows to outputs, shared by `predict`, `evaluate` and `train`. */
export class TableNetwork {
  constructor(
    private readonly predictor: Predictor,
    private readonly target: string,
    private readonly head: Head,
  ) {}

  /** A row whose outputs overflow is a bad row, not a prediction. */
  run({ rows, features }: EncodedRows, log: DataLog): Answers {
    if (rows.rowCount === 0) {
      return { rows, outputs: new Float32Array(0) };
    }
    const outputs = this.predictor.predict({ [TABLE_INPUT]: features }, rows.rowCount)[this.target];
    if (outputs === undefined) {
      throw new RangeError(`the network has no output named ${this.target}`);
    }
    if (outputs.every(Number.isFinite)) {
      return { rows, outputs };
    }

    const { width } = this.head;
    const positions: number[] = [];
    const finite: number[] = [];
    for (const row of range(rows.rowCount)) {
      const values = outputs.subarray(row * width, (row + 1) * width);
      if (values.every(Number.isFinite)) {
        positions.push(row);
        finite.push(...values);
        continue;
      }
      log.reject({
        code: "prediction-overflow",
        at: { file: rows.file, line: itemAt(rows.lines, row) },
        message: "the prediction for this row is not a finite number",
        hint: "Look for a value far outside the range of the training data.",
      });
    }
    return { rows: selectRows(rows, positions), outputs: Float32Array.from(finite), positions };
  }

  score(encoded: LabelledRows, scorer: Scorer, log: DataLog): void {
    const { truth } = encoded;
    const { outputs, positions } = this.run(encoded, log);
    const answered = positions?.map((row) => itemAt(truth, row));
    scorer.add(answered === undefined ? truth : Float64Array.from(answered), outputs);
  }
}
