import type { BatchLoop } from "../engine/batch-loop.js";
import type { Feed, RangeOutcome, StepRange } from "../engine/native-types.js";
import type { Learner } from "./learner.js";
import type { Clock } from "./update.js";

// The engine runs this long between reports. How steps are grouped changes no result.
const RANGE_SECONDS = 0.1;
const FIRST_RANGE_STEPS = 4;
const MOST_RANGE_GROWTH = 8;
const LEAST_STEPS_AHEAD = 10_000;

export interface Stretch {
  /** Of the steps that were completed. */
  readonly losses: Float32Array;
  /** The next step's loss was not finite. */
  readonly diverged: boolean;
}

/** Runs steps of training in the engine, about a tenth of a second at a time. */
export class Stepper {
  private rangeSteps = FIRST_RANGE_STEPS;
  /** A schedule worked out while the range before it ran. It matters where steps are very short. */
  private ahead: { first: number; count: number; schedule: Feed[] } | undefined;

  constructor(
    private readonly learner: Learner,
    private readonly loop: BatchLoop,
    /** Its history grows as the run goes on. */
    private readonly clock: Clock,
    private readonly signal: AbortSignal | undefined,
  ) {}

  /** Runs from step `first` towards `end`, and may stop short of it. */
  async advance(first: number, end: number, meanwhile?: () => void): Promise<Stretch> {
    const { stepsPerEpoch } = this.clock;
    const epochsDone = Math.floor(first / stepsPerEpoch);
    const ahead = this.ahead?.first === first ? this.ahead : undefined;
    let count = Math.min(ahead?.count ?? this.rangeSteps, end - first);
    let { history } = this.clock;
    const { readsHistory } = this.learner.compiled.update;
    if (readsHistory) {
      count = Math.min(count, (epochsDone + 1) * stepsPerEpoch - first);
      // A replay must not see epochs that came later.
      history = history.slice(0, epochsDone);
    }
    const record = new Float32Array(count);
    const schedule =
      ahead?.schedule ?? this.learner.schedule(first, count, { ...this.clock, history });
    const range = { first, count, schedule, record };

    const before = performance.now();
    const { completed, diverged } = await runRange(this.loop, range, this.signal, () => {
      if (!readsHistory) {
        this.workAhead(first + count, end);
      }
      meanwhile?.();
    });
    const seconds = (performance.now() - before) / 1000;
    const growth = Math.min(RANGE_SECONDS / seconds, MOST_RANGE_GROWTH);
    if (count === this.rangeSteps || growth < 1) {
      this.rangeSteps = Math.ceil(count * growth);
    }
    return { losses: record.subarray(0, completed), diverged };
  }

  /** For when the clock has changed. */
  forgetWorkAhead(): void {
    this.ahead = undefined;
  }

  private workAhead(first: number, end: number): void {
    const count = Math.min(this.rangeSteps, end - first);
    const isWorthwhile = count >= LEAST_STEPS_AHEAD;
    const schedule = isWorthwhile ? this.learner.schedule(first, count, this.clock) : undefined;
    this.ahead = schedule && { first, count, schedule };
  }
}

/** The signal cuts the range short between two steps, and throws nothing. */
export async function runRange(
  loop: BatchLoop,
  range: StepRange,
  signal: AbortSignal | undefined,
  meanwhile?: () => void,
): Promise<RangeOutcome> {
  if (signal?.aborted) {
    return { completed: 0, diverged: false };
  }
  const stop = (): void => loop.stop();
  const running = loop.run(range);
  signal?.addEventListener("abort", stop);
  try {
    meanwhile?.();
  } finally {
    // Whatever a listener throws, the engine's thread must end first.
    await running.finally(() => signal?.removeEventListener("abort", stop));
  }
  return running;
}
