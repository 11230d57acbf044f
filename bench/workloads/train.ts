import { equal } from "node:assert/strict";
import { join } from "node:path";
import { train } from "../lathe.js";
import { LEARNING_RATE } from "../mlp.js";
import { runPeer } from "../python.js";
import type { Contest, Workload } from "../workload.js";

const THREADS = 2;

interface PeerResult {
  readonly version: string;
  readonly parameters: number;
  readonly samplesPerSecond: number;
}

export interface TrainingJob {
  readonly title: string;
  readonly batchSize: number;
  readonly rows: number;
  readonly epochs: number;
  /** Writes data and a config, and says how the peer finds the same. */
  write(folder: string): { readonly config: string; readonly forPeer: object };
}

/** `peerEpochs` lets a slower peer's round last about as long as Lathe's. */
export function training(name: string, job: TrainingJob, peerEpochs = job.epochs): Workload {
  return {
    name,
    description: `train ${job.title} at batch ${job.batchSize}`,
    unit: "samples/s",
    better: "higher",
    prepare: (folder) => prepareContest(folder, job, peerEpochs),
  };
}

function prepareContest(folder: string, job: TrainingJob, peerEpochs: number): Contest {
  const { config, forPeer } = job.write(folder);
  const model = join(folder, "model.zip");
  let parameters: number | undefined;
  let version = "";
  return {
    lathe(): number {
      const result = train([config, "--out", model, "--threads", String(THREADS)]);
      equal(result.rows.train, job.rows, "Lathe must train on every row");
      equal(result.epochs, job.epochs, "Lathe must run every epoch");
      parameters = result.parameters;
      return result.timing.samplesPerSecond;
    },
    peer(): number {
      const result = runPeer<PeerResult>("train_torch.py", {
        ...forPeer,
        batch_size: job.batchSize,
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
