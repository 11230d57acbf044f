import type { Contender, Row } from "../contest.js";
import type { GemmJob } from "../engine-tasks.js";
import type { Worker } from "../worker.js";
import { ENGINE, PYTORCH } from "../workers.js";
import { neighbourRows } from "./neighbours.js";

const SECONDS = 0.08;
const LEAST_SHARE_OF_PEAK = 0.85;

const SMALLEST = { rows: 32, depth: 160, columns: 512 };
const SHAPES = {
  large: { rows: 1024, depth: 1024, columns: 1024 },
  medium: { rows: 128, depth: 784, columns: 512 },
  small: SMALLEST,
};
const FORMS = { nn: "A·B", nt: "A·Bᵀ", tn: "Aᵀ·B", tt: "Aᵀ·Bᵀ" };

function contender(worker: Worker, job: GemmJob, title: string, name = worker.name): Contender {
  return {
    name,
    job: title,
    unit: "GFLOP/s",
    flops: 1e9,
    round: async () => (await worker.ask({ task: "gemm", job, seconds: SECONDS })).rate,
  };
}

function rowsOf(name: string, job: GemmJob, product: string): Row[] {
  const { rows, depth, columns } = job;
  const work = `GEMM ${rows}×${depth}×${columns}, ${product}`;
  const lathe = contender(ENGINE, job, work);
  const comparisons = [{ against: contender(PYTORCH, job, work) }];
  const resized = (change: number, word: string): Contender => {
    const sizes = { rows: rows + change, depth: depth + change, columns: columns + change };
    return contender(ENGINE, { ...job, ...sizes }, work, word);
  };
  return [
    { name: `gemm-${name}`, work, lathe, comparisons, leastShareOfPeak: LEAST_SHARE_OF_PEAK },
    ...(job.form === "nn" ? neighbourRows(`product-${name}`, lathe, resized) : []),
  ];
}

export const GEMM_ROWS: readonly Row[] = [
  ...Object.entries(SHAPES).flatMap(([size, shape]) =>
    Object.entries(FORMS).flatMap(([form, product]) =>
      rowsOf(`${size}-${form}`, { ...shape, form, isPacked: false }, product),
    ),
  ),
  ...rowsOf("small-packed", { ...SMALLEST, form: "nn", isPacked: true }, "B packed once"),
];
