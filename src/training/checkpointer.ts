import { escapeControls, UserError, type Warning } from "../support/errors.js";
import type { RunState } from "./checkpoint-file.js";
import type { CheckpointFolder } from "./checkpoint-folder.js";
import type { CheckpointRecord } from "./progress.js";
import type { CheckpointOptions } from "./run-options.js";

/** Decides when a run's state is saved, and saves it. */
export class Checkpointer {
  /** The last save that failed. A full disk must not cost the run. */
  failure: Warning | undefined;
  private readonly stepIntervals: readonly number[];
  private lastTime = performance.now();
  private lastSaved: string | undefined;

  constructor(
    private readonly folder: CheckpointFolder,
    private readonly options: CheckpointOptions,
    stepsPerEpoch: number,
    resumed: RunState | undefined,
  ) {
    const { everySteps, everyEpochs } = options;
    const intervals = [everySteps, everyEpochs && everyEpochs * stepsPerEpoch];
    this.stepIntervals = intervals.filter((interval) => interval !== undefined);
    this.lastSaved = resumed && momentOf(resumed);
  }

  /** The first step after this one at which a checkpoint was asked for. */
  nextStepAfter(step: number): number {
    return Math.min(...this.stepIntervals.map((every) => (Math.floor(step / every) + 1) * every));
  }

  /** `before` is the step at which it was last asked. */
  isDue(step: number, before = step - 1): boolean {
    const seconds = (performance.now() - this.lastTime) / 1000;
    return seconds >= this.options.everySeconds || this.nextStepAfter(before) <= step;
  }

  /** Undefined if nothing was written. */
  async save(state: RunState): Promise<CheckpointRecord | undefined> {
    const { step } = state.ledger;
    if (step === 0 || momentOf(state) === this.lastSaved) {
      return undefined;
    }
    try {
      const file = await this.folder.save(state);
      this.lastSaved = momentOf(state);
      return { file, step, epochs: state.history.length };
    } catch (error) {
      if (!(error instanceof UserError)) {
        throw error;
      }
      const message = `the checkpoint of step ${step} was not saved: ${escapeControls(error.message)}`;
      this.failure = { code: "checkpoint-not-saved", message };
      return undefined;
    } finally {
      this.lastTime = performance.now();
    }
  }
}

/** A step alone does not tell whether its epoch has been validated, or its policy checked. */
function momentOf({ ledger, history, play }: RunState): string {
  return `${ledger.step}/${(play?.checks ?? history).length}`;
}
