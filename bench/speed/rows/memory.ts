import { equal } from "node:assert/strict";
import { join } from "node:path";
import type { TrainResult } from "../../../src/workflows/types.js";
import { measureCommand } from "../../lathe.js";
import { publicConfig, publicData } from "../../public-data.js";
import { runPeer } from "../../python.js";
import { type Contender, type Row, THREADS } from "../contest.js";
import { LEARNING_RATE, type Subject } from "../networks.js";
import { writtenOnce } from "../scratch.js";
import { PYTORCH } from "../workers.js";

const MEGABYTE = 1e6;

interface PeerResult {
  readonly version: string;
  readonly parameters: number;
  readonly peakBytes: number;
}

export function memoryRow({ name, title, network }: Subject, config: string): Row {
  const work = `peak memory, training ${title} on MNIST`;
  const measured = writtenOnce((folder) => {
    const settings = ["--set", "training.epochs=1", "--threads", String(THREADS)];
    const out = join(folder, "model.zip");
    return measureCommand<TrainResult>(["train", publicConfig(config), "--out", out, ...settings]);
  });
  const lathe: Contender = {
    name: "Lathe",
    job: work,
    unit: "MB",
    runsOnce: true,
    round: () => measured().peakBytes / MEGABYTE,
  };
  const pytorch: Contender = {
    ...lathe,
    name: PYTORCH.name,
    round(): number {
      const folder = publicData("images", "mnist");
      const job = { network, folder, learningRate: LEARNING_RATE, threads: THREADS };
      const { version, parameters, peakBytes } = runPeer<PeerResult>("torch_memory.py", job);
      equal(parameters, measured().result.parameters, "PyTorch must train the same network");
      PYTORCH.version = version;
      return peakBytes / MEGABYTE;
    },
  };
  return { name: `memory-${name}`, work, lathe, comparisons: [{ against: pytorch, atMost: 0.5 }] };
}
