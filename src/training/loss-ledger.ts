import type { BatchLoop } from "../engine/batch-loop.js";

/** All that a ledger needs to go on from the middle of an epoch. */
export interface LedgerState {
  readonly step: number;
  /** The sum of the losses of this epoch's rows so far. */
  readonly total: number;
  /** The mean of the last whole epoch, or 0 before there is one. */
  readonly lastMean: number;
}

/** Turns the losses of successive batches into one mean over rows per epoch. */
export class LossLedger {
  readonly stepsPerEpoch: number;
  /** The steps recorded. */
  step = 0;
  private total = 0;
  private rowsSeen = 0;
  private lastMean = 0;

  constructor(private readonly loop: Pick<BatchLoop, "rows" | "stepsPerEpoch" | "rowsThrough">) {
    this.stepsPerEpoch = loop.stepsPerEpoch;
  }

  get state(): LedgerState {
    return { step: this.step, total: this.total, lastMean: this.lastMean };
  }

  restore({ step, total, lastMean }: LedgerState): void {
    this.step = step;
    this.total = total;
    this.lastMean = lastMean;
    this.rowsSeen = step % this.stepsPerEpoch === 0 ? 0 : this.loop.rowsThrough(step - 1);
  }

  /** The epoch of the next step, counted from 1. */
  get epoch(): number {
    return Math.floor(this.step / this.stepsPerEpoch) + 1;
  }

  get samples(): number {
    return (this.epoch - 1) * this.loop.rows + Math.floor(this.rowsSeen);
  }

  /** The mean so far in this epoch, or the last one's if this has not begun. */
  get mean(): number {
    return this.rowsSeen === 0 ? this.lastMean : this.total / this.rowsSeen;
  }

  /** Gives the means of the epochs that these batches complete. */
  record(losses: Float32Array): number[] {
    const means: number[] = [];
    for (const loss of losses) {
      const rowsThrough = this.loop.rowsThrough(this.step);
      this.total += loss * (rowsThrough - this.rowsSeen);
      this.rowsSeen = rowsThrough;
      this.step += 1;
      if (this.step % this.stepsPerEpoch === 0) {
        this.lastMean = this.total / this.loop.rows;
        means.push(this.lastMean);
        this.total = 0;
        this.rowsSeen = 0;
      }
    }
    return means;
  }
}
