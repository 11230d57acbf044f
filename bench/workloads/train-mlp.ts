import { equal } from "node:assert/strict";
import { train } from "../lathe.js";
import { LEARNING_RATE, type Mlp, writeExperiment } from "../mlp.js";
import { runPeer } from "../python.js";
import type { Contest, Workload } from "../workload.js";

const THREADS = 2;

interface PeerResult {
  readonly version: string;
  readonly parameters: number;
  readonly samplesPerSecond: number;
}

/** `peerEpochs` lets a slower peer's round last about as long as Lathe's. */
export function trainMlp(name: string, mlp: Mlp, peerEpochs: number): Workload {
  return {
    name,
    description: `train ${mlp.sizes.join("-")} at batch ${mlp.batchSize}`,
    unit: "samples/s",
    better: "higher",
    prepare: (folder) => prepareContest(folder, mlp, peerEpochs),
  };
}

function prepareContest(folder: string, mlp: Mlp, peerEpochs: number): Contest {
  const { data, config, model } = writeExperiment(folder, mlp);
  let parameters: number | undefined;
  let version = "";
  return {
    lathe(): number {
      const result = train([config, "--out", model, "--threads", String(THREADS)]);
      equal(result.rows.train, mlp.rows, "Lathe must train on every row");
      equal(result.epochs, mlp.epochs, "Lathe must run every epoch");
      parameters = result.parameters;
      return result.timing.samplesPerSecond;
    },
    peer(): number {
      const result = runPeer<PeerResult>("train_mlp.py", {
        data,
        sizes: mlp.sizes,
        batch_size: mlp.batchSize,
        epochs: peerEpochs,
        learning_rate: LEARNING_RATE,
        threads: THREADS,
      });
      equal(result.parameters, parameters, "both must train the same network");
      version = result.version;
      return result.samplesPerSecond;
    },
    peerName: () => `PyTorch ${version}`,
  };
}
