const SHORTEST_WAIT_SECONDS = 0.1;
/** Waits grow with the run, so that the number of looks grows only with its logarithm. */
const LOOKS_PER_RUN_SO_FAR = 25;

/** Spaces out recurring work so that it takes no more than a share of the time. */
export class Pace {
  private due = 0;
  private isFirst = true;

  constructor(
    private readonly share: number,
    private readonly seconds: () => number,
  ) {}

  get isDue(): boolean {
    return this.seconds() >= this.due;
  }

  /** Call it when the work that began at this time is done. */
  rest(began: number): void {
    const now = this.seconds();
    // The first time is mostly compilation, and says little of the next.
    const cost = this.isFirst ? 0 : now - began;
    this.isFirst = false;
    this.due = now + Math.max(SHORTEST_WAIT_SECONDS, now / LOOKS_PER_RUN_SO_FAR, cost / this.share);
  }
}
