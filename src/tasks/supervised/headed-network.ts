import type { Predictor } from "../../compiler/predictor.js";
import type { DataLog } from "../../data/log.js";
import type { OutputColumn } from "../../data/writers/index.js";
import type { ClassCurves } from "../../metrics/curves.js";
import type { Answers } from "../../metrics/outcomes.js";
import type { Scorecard } from "../../metrics/scorecard.js";
import { itemAt, range, valueAt } from "../../support/lists.js";
import { ExampleLedger } from "../kinds/example-ledger.js";
import type { ExampleBatch } from "../kinds/kind.js";
import { answer, rowsOf } from "../kinds/running.js";
import { pickValues } from "../kinds/select.js";
import type { Evaluation } from "../model.js";
import { calibrated, type Head, truthFor } from "./head.js";
import type { MistakeFinder } from "./mistakes.js";
import { joinEvaluations, outcomesOf } from "./readout.js";

interface Predicted {
  readonly rows: number;
  readonly columns: OutputColumn[];
  /** The examples that the rows are of. */
  readonly answered: ExampleBatch;
}

export interface Scoring {
  add(batch: ExampleBatch): void;
  /** For examples that have been through `answer` already. */
  addAnswered(answered: ExampleBatch, outputs: readonly Float32Array[]): void;
  result(): Evaluation;
  scorecard(): Scorecard;
  curves(): ClassCurves[][];
  answers(): (Answers | undefined)[];
}

interface Labelled {
  readonly truth: Float64Array;
  readonly outputs: Float32Array;
}

/** The one way from examples to outputs, shared by `predict`, `evaluate` and `train`. */
export class HeadedNetwork {
  private readonly targets: readonly string[];

  constructor(
    private readonly predictor: Predictor,
    readonly heads: readonly Head[],
  ) {
    this.targets = heads.map(({ target }) => target.name);
  }

  /** The outputs alone, of every row, even where they overflow. */
  outputColumns(inputs: ExampleBatch["inputs"], count: number): OutputColumn[] {
    const outputs = new Map(Object.entries(this.predictor.predict(inputs, count)));
    return this.heads.flatMap((head) =>
      head.columns(calibrated(head, valueAt(outputs, head.target.name))),
    );
  }

  /** The batch's own columns, and then the outputs. */
  predict(batch: ExampleBatch, log: DataLog): Predicted {
    const { answered, outputs } = this.answer(batch, log);
    const columns = this.heads.flatMap((head, index) => head.columns(itemAt(outputs, index)));
    return { rows: rowsOf(answered), columns: [...answered.columns, ...columns], answered };
  }

  /** For each head, its truth and outputs in the examples or steps that have a label. */
  labelledOutputs(batch: ExampleBatch, log: DataLog): Labelled[] {
    if (batch.count === 0) {
      return this.heads.map(() => ({ truth: new Float64Array(0), outputs: new Float32Array(0) }));
    }
    const { answered, outputs } = this.answer(batch, log);
    return this.heads.map((head, index) => labelledPart(head, answered, itemAt(outputs, index)));
  }

  /** The examples that got an answer, and each head's calibrated outputs for them. */
  answer(batch: ExampleBatch, log: DataLog): ReturnType<typeof answer> {
    const { answered, outputs } = answer(this.predictor, batch, this.targets, log);
    const decided = this.heads.map((head, index) => calibrated(head, itemAt(outputs, index)));
    return { answered, outputs: decided };
  }

  startScoring(log: DataLog, finder?: MistakeFinder, keep?: readonly string[]): Scoring {
    const ledger = new ExampleLedger(keep);
    const scorers = this.heads.map((head) => head.startScoring());
    const addAnswered: Scoring["addAnswered"] = (answered, outputs) => {
      const truth = truthFor(itemAt(this.heads, 0), answered);
      const isLabelled = (step: number): boolean => !Number.isNaN(truth[step]);
      ledger.add(answered, answered.truthPerStep ? isLabelled : undefined);
      for (const [index, head] of this.heads.entries()) {
        const labelled = labelledPart(head, answered, itemAt(outputs, index));
        itemAt(scorers, index).add(labelled.truth, labelled.outputs);
      }
    };
    return {
      add: (batch): void => {
        const { answered, outputs } = this.answer(batch, log);
        finder?.add(answered, outputs);
        addAnswered(answered, outputs);
      },
      addAnswered,
      curves: () => scorers.map((scorer) => scorer.curves?.() ?? []),
      answers: () => scorers.map((scorer) => scorer.answers?.()),
      scorecard: (): Scorecard => {
        const parts = scorers.map((scorer) => scorer.outcomes());
        return ledger.scorecard(outcomesOf(this.heads, parts));
      },
      result: (): Evaluation => {
        const parts = scorers.map((scorer) => scorer.result());
        return joinEvaluations(this.heads, parts);
      },
    };
  }
}

function labelledPart(head: Head, batch: ExampleBatch, outputs: Float32Array): Labelled {
  const truth = truthFor(head, batch);
  if (!batch.truthPerStep) {
    return { truth, outputs };
  }
  const steps = { count: truth.length };
  const labelled = range(steps.count).filter((step) => !Number.isNaN(truth[step]));
  return {
    truth: pickValues(truth, steps, labelled),
    outputs: pickValues(outputs, steps, labelled),
  };
}
