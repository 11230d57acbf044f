import type { Row } from "../contest.js";
import { LENET, MLP, SMALL, SUBJECTS } from "../networks.js";
import { Trainer } from "../trainer.js";
import { CSV_ROWS } from "./csv.js";
import { GEMM_ROWS } from "./gemm.js";
import { inferenceRows } from "./inference.js";
import { memoryRow } from "./memory.js";
import { startUpRow } from "./start-up.js";
import { trainingRows } from "./training.js";
import { WORD2VEC_ROW } from "./word2vec.js";
import { ZOO_ROWS } from "./zoo.js";

const trainers = SUBJECTS.map((subject) => new Trainer(subject));

export const ROWS: readonly Row[] = [
  ...trainers.flatMap(trainingRows),
  ...GEMM_ROWS,
  ...trainers.flatMap(inferenceRows),
  ...ZOO_ROWS,
  ...CSV_ROWS,
  WORD2VEC_ROW,
  startUpRow(new Trainer(SMALL)),
  memoryRow(MLP, "mnist-mlp.yaml"),
  memoryRow(LENET, "mnist-lenet.yaml"),
];
