/** A run starts slowly, so this share of its time limit is not held against it. */
const GRACE = 0.1;

/** Moves the schedules that span a run on by the clock, so that they end with its time limit. */
export class Pace {
  /** Kept for the whole run, since a replay must get the rates that the steps had. */
  private readonly leaps: { readonly from: number; readonly to: number }[] = [];

  /** The limit is for the steps from `first` to `end`. */
  constructor(
    private readonly first: number,
    private readonly end: number,
  ) {}

  get hasHurried(): boolean {
    return this.leaps.length > 0;
  }

  /** Notes that `step` comes next, with this share of the time spent. Says whether it is late. */
  keepUp(step: number, spent: number): boolean {
    const share = Math.min((spent - GRACE) / (1 - GRACE), 1);
    const due = Math.floor(this.first + share * (this.end - 1 - this.first));
    const isLate = due > step;
    if (isLate) {
      this.leaps.push({ from: step, to: due });
    }
    return isLate;
  }

  /** Where in the schedule a step stands. */
  readonly placeOf = (step: number): number => {
    const leap = this.leaps.findLast(({ from }) => from <= step);
    return Math.max(step, leap?.to ?? 0);
  };
}
