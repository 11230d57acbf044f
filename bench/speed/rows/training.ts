import { valueAt } from "../../../src/support/lists.js";
import type { Contender, Row } from "../contest.js";
import { trainingFlops } from "../flops.js";
import {
  LEARNING_RATE,
  LENET,
  LSTM,
  MLP,
  RESNET,
  SMALL,
  type Subject,
  widened,
} from "../networks.js";
import { Trainer } from "../trainer.js";
import type { Worker } from "../worker.js";
import { DEEPLEARNING4J, JAX, PYTORCH } from "../workers.js";
import { neighbourRows } from "./neighbours.js";
import { robustnessRows } from "./robustness.js";

const PEER_SECONDS = 0.4;

/** The least ratio to each peer. */
const TARGETS = new Map<Subject, { readonly pytorch: number; readonly jax?: number }>([
  [SMALL, { pytorch: 200, jax: 5 }],
  [MLP, { pytorch: 1.25, jax: 1 }],
  [LENET, { pytorch: 1.3 }],
  [LSTM, { pytorch: 1.5 }],
  [RESNET, { pytorch: 1.2 }],
]);
const CHECKED_FOR_ROBUSTNESS = [MLP, LENET, LSTM];

/** A network's rows stay together, so that what they compare runs close in time. */
export function trainingRows(trainer: Trainer): Row[] {
  const { subject } = trainer;
  const { name, title, network } = subject;
  const lathe = trainer.contender("Lathe");
  const targets = valueAt(TARGETS, subject);
  const againstPeers: Row = {
    name: `train-${name}`,
    work: `train ${title}, batch ${network.batchSize}`,
    lathe,
    comparisons: [
      { against: peer(PYTORCH, trainer), atLeast: targets.pytorch },
      { against: peer(JAX, trainer), atLeast: targets.jax },
      { against: peer(DEEPLEARNING4J, trainer) },
    ],
  };
  const resized = (change: number, word: string): Contender =>
    new Trainer({ ...subject, network: widened(network, change) }).contender(word);
  return [
    againstPeers,
    ...neighbourRows(name, lathe, resized),
    ...(CHECKED_FOR_ROBUSTNESS.includes(subject) ? robustnessRows(trainer, lathe) : []),
  ];
}

function peer(worker: Worker, trainer: Trainer): Contender {
  const { title, network, peerBatches } = trainer.subject;
  const job = { network, batches: peerBatches, learningRate: LEARNING_RATE };
  return {
    name: worker.name,
    job: `train ${title}`,
    unit: "samples/s",
    flops: trainingFlops(network),
    async round(): Promise<number> {
      const { rate, size } = await worker.ask({ task: "train", job, seconds: PEER_SECONDS });
      trainer.expectSameNetwork(worker.name, size);
      return rate;
    },
  };
}
