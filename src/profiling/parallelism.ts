// How far a step could spread over many cores, going by how the engine cuts it into tasks.

import { sum } from "../metrics/arithmetic.js";
import { itemAt } from "../support/lists.js";
import type { Subject } from "./subject.js";

export const MANY_THREADS = 16;

export interface Parallelism {
  /** The most that the instruction shares out at once on MANY_THREADS. */
  readonly tasks: number;
  /** The most by which MANY_THREADS could beat the threads that were timed. */
  readonly speedUp: number;
}

/** One for each instruction of the entry. */
export function parallelismOf(
  { session, sizes }: Subject,
  entry: string,
  timedThreads: number,
): Parallelism[] {
  const timed = session.countTasks(entry, sizes, timedThreads);
  return session.countTasks(entry, sizes, MANY_THREADS).map((counts, index) => ({
    tasks: counts.reduce((most, count) => Math.max(most, count), 1),
    speedUp: busyThreads(counts, MANY_THREADS) / busyThreads(itemAt(timed, index), timedThreads),
  }));
}

/** On average, if tasks are equal: 17 tasks take 16 threads two rounds, and so keep 8.5 busy. */
export function busyThreads(taskCounts: Float64Array, threads: number): number {
  const counts = [...taskCounts];
  const rounds = sum(counts.map((count) => Math.ceil(count / threads)));
  return rounds === 0 ? 1 : sum(counts) / rounds;
}
