import type { UpdatePlan } from "../training/update.js";

/** To a schedule, a step is an update and an epoch is a hundredth of the run. */
const EPOCHS_IN_A_RUN = 100;
const TABLE_ROWS = 256;

/** The learning rates and the like of each update, worked out for many updates at a time. */
export class UpdateFactors {
  private table: Float32Array = new Float32Array(0);
  private tableStart = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly plan: UpdatePlan,
    private readonly plannedUpdates: number,
  ) {}

  /** Updates count from 0. */
  write(update: number, factors: Float32Array): void {
    if (update < this.tableStart || update >= this.tableStart + TABLE_ROWS) {
      this.fillTable(update);
    }
    const { table } = this;
    const width = table.length / TABLE_ROWS;
    const start = (update - this.tableStart) * width;
    for (let column = 0; column < width; column++) {
      factors[column] = table[start + column] ?? 0;
    }
  }

  private fillTable(first: number): void {
    const stepsPerEpoch = Math.max(this.plannedUpdates, 1) / EPOCHS_IN_A_RUN;
    const clock = { stepsPerEpoch, epochs: EPOCHS_IN_A_RUN, history: [] };
    this.table = this.plan.factorTable(first, TABLE_ROWS, clock);
    this.tableStart = first;
  }
}
