import { DivergenceError } from "../../support/errors.js";
import type { Stretch } from "../stepper.js";
import type { Clock } from "../update.js";
import type { LocalRun, RemoteLoop, RemoteTraining } from "./remote.js";

/** Has rounds run elsewhere, and puts the state that each leaves into the learner. */
export class RemoteStepper {
  private remoteLoop: RemoteLoop | undefined;

  constructor(
    private readonly start: RemoteTraining,
    private readonly run: LocalRun,
    private readonly clock: Clock,
  ) {}

  /** Runs one round. Where it ends shapes the weights, so that depends on the step alone. */
  async advance(first: number): Promise<Stretch> {
    try {
      return await this.runRound(first);
    } catch (error) {
      if (this.run.request.signal?.aborted) {
        // The learner still holds the last whole round, for the checkpoint.
        return { losses: new Float32Array(), diverged: false };
      }
      throw error;
    }
  }

  async close(): Promise<void> {
    await this.remoteLoop?.close();
  }

  private async runRound(first: number): Promise<Stretch> {
    this.remoteLoop ??= await this.start(this.run);
    const { learner } = this.run;
    const { roundSteps } = this.remoteLoop;
    const { stepsPerEpoch } = this.clock;
    const inEpoch = first % stepsPerEpoch;
    const count = Math.min(roundSteps - (inEpoch % roundSteps), stepsPerEpoch - inEpoch);
    const schedule = learner.scheduleTables(first, count, this.clock);
    const round = { first, count, schedule, state: learner.state };
    const { state, losses } = await this.remoteLoop.run(round);
    if (losses.length < count) {
      return { losses, diverged: true };
    }
    learner.restore(state);
    return { losses, diverged: false };
  }
}

/** Only the machine that took a step can replay it, so there is no diagnosis. */
export function remoteDivergence(step: number, stepsPerEpoch: number): DivergenceError {
  const epoch = Math.ceil(step / stepsPerEpoch);
  return new DivergenceError({
    code: "diverged",
    message: `training diverged on the cluster by step ${step}, in epoch ${epoch}`,
    hint: "Lower the learning rate, or clip the gradients. A run without --spark names the layer or the cell at fault.",
  });
}
