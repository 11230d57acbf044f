// Lathe's side of the rows that no command times. It speaks the protocol of worker.ts.
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { valueAt } from "../../src/support/lists.js";
import { prepareGemm, prepareInference, type Work } from "./engine-tasks.js";
import type { Reply, Request } from "./worker.js";

/** Lets one job's threads stop spinning before the next job is timed. */
const SETTLING_MILLISECONDS = 10;

const TASKS = new Map<string, (job: never) => Work | Promise<Work>>([
  ["gemm", prepareGemm],
  ["infer", prepareInference],
]);

function repeatFor(seconds: number, { step, amount }: Work): number {
  const started = performance.now();
  let steps = 0;
  let elapsed = 0;
  while (elapsed < seconds) {
    step();
    steps += 1;
    elapsed = (performance.now() - started) / 1000;
  }
  return (steps * amount) / elapsed;
}

const prepared = new Map<string, Work>();
for await (const line of createInterface({ input: process.stdin })) {
  const { task, job, seconds }: Request<never> = JSON.parse(line);
  if (!prepared.has(line)) {
    const work = await valueAt(TASKS, task)(job);
    work.step();
    prepared.set(line, work);
  }
  const work = valueAt(prepared, line);
  const reply: Reply = { rate: repeatFor(seconds, work), size: work.size, version: "" };
  await sleep(SETTLING_MILLISECONDS);
  console.log(JSON.stringify(reply));
}
