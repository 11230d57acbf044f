// Runs requests one batch at a time. Those that arrive meanwhile make the next batch.

import { setImmediate } from "node:timers/promises";
import type { Warning } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import { HttpError } from "./errors.js";
import type { Cells } from "./inference/rows.js";
import type { Scored, Scorer } from "./inference/scorer.js";

/** More would delay the first request of a batch, and save nothing. */
const MOST_BATCH_ROWS = 1024;

/** Settles its caller's promise, and never rejects. */
type Alone = () => Promise<void>;

interface Shareable {
  readonly scorer: Scorer;
  readonly cells: Cells;
  resolve(scored: Scored): void;
  reject(error: unknown): void;
}

interface QueueListeners {
  onBatch(rows: number, warnings: readonly Warning[]): void;
}

/** No request waits for company: a batch is whatever one turn of the event loop brought. */
export class RequestQueue {
  readonly #waiting: (Alone | Shareable)[] = [];
  #isRunning = false;

  constructor(
    private readonly limit: number,
    private readonly listeners: QueueListeners,
  ) {}

  get length(): number {
    return this.#waiting.length;
  }

  /** The result has warnings only if they were wanted, since the rows must then run alone. */
  score(scorer: Scorer, cells: Cells, wantsWarnings = false): Promise<Scored> {
    if (wantsWarnings || scorer.intake.rowsAreSteps) {
      return this.scoreAlone(() => scorer.scoreAlone(cells));
    }
    return new Promise((resolve, reject) => this.#add({ scorer, cells, resolve, reject }));
  }

  scoreAlone(score: () => Promise<Scored>): Promise<Scored> {
    return this.run(() => this.#counted(score()));
  }

  run<Result>(work: () => Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => this.#add(() => work().then(resolve, reject)));
  }

  #add(job: Alone | Shareable): void {
    if (this.#waiting.length >= this.limit) {
      throw new HttpError(503, {
        code: "queue-full",
        message: `the queue is at its limit of ${this.limit} requests`,
        hint: "Try again shortly, or start the server with a higher --max-queue.",
      });
    }
    this.#waiting.push(job);
    if (!this.#isRunning) {
      void this.#drain();
    }
  }

  async #drain(): Promise<void> {
    this.#isRunning = true;
    while (this.#waiting.length > 0) {
      await setImmediate();
      const [next] = this.#waiting;
      if (typeof next === "function") {
        this.#waiting.shift();
        await next();
      } else if (next !== undefined) {
        await this.#runTogether(this.#takeBatch(next.scorer));
      }
    }
    this.#isRunning = false;
  }

  #takeBatch(scorer: Scorer): Shareable[] {
    const batch: Shareable[] = [];
    let rows = 0;
    for (const job of this.#waiting) {
      // After a reload, requests for two models wait side by side.
      if (typeof job === "function" || job.scorer !== scorer || rows >= MOST_BATCH_ROWS) {
        break;
      }
      batch.push(job);
      rows += job.cells.rowCount;
    }
    this.#waiting.splice(0, batch.length);
    return batch;
  }

  async #runTogether(batch: readonly Shareable[]): Promise<void> {
    const { scorer } = itemAt(batch, 0);
    const together = await scorer.scoreTogether(batch.map(({ cells }) => cells));
    if (together === undefined) {
      for (const { cells, resolve, reject } of batch) {
        await this.#counted(scorer.scoreAlone(cells)).then(resolve, reject);
      }
      return;
    }
    let rows = 0;
    for (const [index, outcome] of together.outcomes.entries()) {
      if (outcome instanceof Error) {
        itemAt(batch, index).reject(outcome);
      } else {
        rows += outcome.end - outcome.first;
        itemAt(batch, index).resolve(outcome);
      }
    }
    this.listeners.onBatch(rows, together.warnings);
  }

  async #counted(scoring: Promise<Scored>): Promise<Scored> {
    const scored = await scoring;
    this.listeners.onBatch(scored.end - scored.first, scored.warnings ?? []);
    return scored;
  }
}
