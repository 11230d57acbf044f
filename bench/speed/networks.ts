import { sum } from "../../src/metrics/arithmetic.js";
import { itemAt } from "../../src/support/lists.js";

/** Every contender builds its network from this. */
export interface Network {
  readonly kind: "mlp" | "lenet" | "lstm" | "resnet";
  /** Of one example: features, steps and channels, or height, width and channels. */
  readonly input: readonly number[];
  /** The units or filters of the hidden layers. */
  readonly widths: readonly number[];
  readonly classes: number;
  readonly batchSize: number;
}

export interface Subject {
  readonly name: string;
  readonly title: string;
  readonly network: Network;
  /** In one of Lathe's epochs. */
  readonly rows: number;
  /** In a peer's epoch, which must fit in a short round. */
  readonly peerBatches: number;
  /** About how long Lathe trains in a round. */
  readonly seconds: number;
}

export const LEARNING_RATE = 0.001;

export const SMALL: Subject = {
  name: "small",
  title: "11-6-6-4-2",
  network: { kind: "mlp", input: [11], widths: [6, 6, 4], classes: 2, batchSize: 8 },
  rows: 64_000,
  peerBatches: 1000,
  seconds: 1,
};

export const MLP: Subject = {
  name: "mlp",
  title: "784-512-256-10",
  network: { kind: "mlp", input: [784], widths: [512, 256], classes: 10, batchSize: 128 },
  rows: 2560,
  peerBatches: 20,
  seconds: 0.5,
};

export const LENET: Subject = {
  name: "lenet",
  title: "LeNet",
  network: { kind: "lenet", input: [28, 28, 1], widths: [20, 50, 500], classes: 10, batchSize: 64 },
  rows: 1920,
  peerBatches: 10,
  seconds: 0.5,
};

export const LSTM: Subject = {
  name: "lstm",
  title: "LSTM 32→128, 100 steps",
  network: { kind: "lstm", input: [100, 32], widths: [128], classes: 10, batchSize: 32 },
  rows: 320,
  peerBatches: 10,
  seconds: 0.5,
};

export const RESNET: Subject = {
  name: "resnet",
  title: "residual network",
  network: { kind: "resnet", input: [32, 32, 3], widths: [16, 32, 64], classes: 10, batchSize: 64 },
  rows: 320,
  peerBatches: 3,
  seconds: 0.5,
};

export const SUBJECTS = [SMALL, MLP, LENET, LSTM, RESNET];

/** Lathe counts batch norm's means and variances among its parameters, and the peers do not. */
export function runningStatistics({ kind, widths }: Network): number {
  // The first width has the stem and two convolutions; the others have two and a projection.
  return kind === "resnet" ? 2 * 3 * sum(widths) : 0;
}

/** Changes every hidden width and the number of features. Images and classes stay as they are. */
export function widened(network: Network, change: number): Network {
  const { input, widths } = network;
  return {
    ...network,
    input: input.length === 3 ? input : input.with(-1, itemAt(input, -1) + change),
    widths: widths.map((width) => width + change),
  };
}
