import { LENET } from "../lenet.js";
import { LSTM } from "../lstm.js";
import { type Mlp, mlpJob } from "../mlp.js";
import type { Workload } from "../workload.js";
import { predictOneRow } from "./predict-one-row.js";
import { training } from "./train.js";

const SMALL: Mlp = { sizes: [11, 6, 6, 4, 2], batchSize: 8, rows: 8000, epochs: 100 };
const LARGE: Mlp = { sizes: [784, 512, 256, 10], batchSize: 128, rows: 5120, epochs: 8 };

export const WORKLOADS: readonly Workload[] = [
  training("train-small", mlpJob(SMALL), 2),
  training("train-large", mlpJob(LARGE)),
  training("train-lenet", LENET),
  training("train-lstm", LSTM),
  predictOneRow("predict-one-row", SMALL),
];
