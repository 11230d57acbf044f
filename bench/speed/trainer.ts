import { equal } from "node:assert/strict";
import type { TrainResult } from "../../src/workflows/types.js";
import { train } from "../lathe.js";
import { type Contender, THREADS } from "./contest.js";
import { type ExperimentFiles, writeExperiment } from "./experiment.js";
import { trainingFlops } from "./flops.js";
import { runningStatistics, type Subject } from "./networks.js";
import { writtenOnce } from "./scratch.js";

interface Trained extends ExperimentFiles {
  readonly result: TrainResult;
}

/** Trains one network with `lathe train`. */
export class Trainer {
  /** The data, and a model after one epoch. */
  readonly trained: () => Trained;

  constructor(readonly subject: Subject) {
    this.trained = writtenOnce((folder) => {
      const files = writeExperiment(folder, subject.network, subject.rows);
      return { ...files, result: this.train(files, 1, THREADS) };
    });
  }

  expectSameNetwork(peer: string, learnedParameters: number): void {
    const expected = this.trained().result.parameters - runningStatistics(this.subject.network);
    equal(learnedParameters, expected, `${peer} must have as many parameters as Lathe`);
  }

  /** Each round takes its number of epochs from the pace of the one before. */
  contender(name: string, threads: number = THREADS): Contender {
    const { title, network, rows, seconds } = this.subject;
    let pace: number | undefined;
    return {
      name,
      job: `train ${title}`,
      unit: "samples/s",
      flops: trainingFlops(network),
      round: (): number => {
        pace ??= this.trained().result.timing.samplesPerSecond;
        const epochs = Math.ceil((seconds * pace) / rows);
        pace = this.train(this.trained(), epochs, threads).timing.samplesPerSecond;
        return pace;
      },
    };
  }

  private train({ config, model }: ExperimentFiles, epochs: number, threads: number): TrainResult {
    const settings = ["--set", `training.epochs=${epochs}`, "--threads", String(threads)];
    const result = train([config, "--out", model, ...settings]);
    equal(result.rows.train, this.subject.rows, "Lathe must train on every row");
    equal(result.epochs, epochs, "Lathe must run every epoch");
    return result;
  }
}
