import type { Predictor } from "../../compiler/predictor.js";
import type { DataLog } from "../../data/log.js";
import type { OutputColumn } from "../../data/writers/index.js";
import type { ClassCurves } from "../../metrics/curves.js";
import type { Answers } from "../../metrics/outcomes.js";
import { itemAt, range, valueAt } from "../../support/lists.js";
import type { ExampleBatch } from "../kinds/kind.js";
import { answer, rowsOf } from "../kinds/running.js";
import { pickValues } from "../kinds/select.js";
import type { Evaluation } from "../task.js";
import type { Head, Scorer } from "./head.js";
import type { MistakeFinder } from "./mistakes.js";
import { joinEvaluations } from "./readout.js";

interface Scoring {
  add(batch: ExampleBatch): void;
  result(): Evaluation;
  curves(): ClassCurves[][];
  answers(): (Answers | undefined)[];
}

/** The one way from examples to outputs, shared by `predict`, `evaluate` and `train`. */
export class HeadedNetwork {
  private readonly targets: readonly string[];

  constructor(
    private readonly predictor: Predictor,
    private readonly heads: readonly Head[],
  ) {
    this.targets = heads.map(({ target }) => target.name);
  }

  /** The batch's own columns, and then the outputs. */
  predict(batch: ExampleBatch, log: DataLog): { rows: number; columns: OutputColumn[] } {
    const { answered, outputs } = answer(this.predictor, batch, this.targets, log);
    const columns = this.heads.flatMap((head, index) => head.columns(itemAt(outputs, index)));
    return { rows: rowsOf(answered), columns: [...answered.columns, ...columns] };
  }

  startScoring(log: DataLog, finder?: MistakeFinder): Scoring {
    const scorers = this.heads.map((head) => head.startScoring());
    return {
      add: (batch): void => {
        const { answered, outputs } = answer(this.predictor, batch, this.targets, log);
        if (answered.offsets === undefined) {
          finder?.add(answered, outputs);
        }
        for (const [index, target] of this.targets.entries()) {
          const scorer = itemAt(scorers, index);
          const [truth, given] = [valueAt(answered.truth, target), itemAt(outputs, index)];
          if (answered.truthPerStep) {
            scoreLabelledSteps(scorer, truth, given);
          } else {
            scorer.add(truth, given);
          }
        }
      },
      curves: () => scorers.map((scorer) => scorer.curves?.() ?? []),
      answers: () => scorers.map((scorer) => scorer.answers?.()),
      result: (): Evaluation => {
        const parts = scorers.map((scorer) => scorer.result());
        return joinEvaluations(this.heads, parts);
      },
    };
  }
}

function scoreLabelledSteps(scorer: Scorer, truth: Float64Array, outputs: Float32Array): void {
  const steps = { count: truth.length };
  const labelled = range(steps.count).filter((step) => !Number.isNaN(truth[step]));
  scorer.add(pickValues(truth, steps, labelled), pickValues(outputs, steps, labelled));
}
