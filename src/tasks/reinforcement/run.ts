import { setImmediate } from "node:timers/promises";
import type { Weights } from "../../graph/stored.js";
import type { Agent, AgentContext } from "../../rl/agents/agent.js";
import { DivergenceError } from "../../support/errors.js";
import { Checkpointer } from "../../training/checkpointer.js";
import type { StopReason, TrainingControl } from "../../training/progress.js";
import type { RunRecord, RunSettings } from "../../training/request.js";
import { DEFAULT_CHECKPOINTS } from "../../training/run-options.js";
import type { RunOptions } from "./options.js";
import { bestCheck, type PlayReturns, scorePolicy } from "./selection.js";
import { Tally } from "./tally.js";

const RANGE_MILLISECONDS = 100;
/** A step may turn dear at once, as when a warm-up ends, so a range grows by degrees. */
const RANGE_GROWTH = 2;
const LONGEST_RANGE = 2000;

export interface AgentRequest extends RunSettings {
  readonly options: RunOptions;
  /** Whether a schedule's shape follows from the number of steps. */
  readonly dependsOnLength: boolean;
  readonly play: PlayReturns;
  start(context: Pick<AgentContext, "resumed" | "onEpisode">): Promise<Agent>;
}

interface Outcome {
  readonly weights: Weights;
  readonly record: RunRecord;
}

/** Gives the best policy. Whatever happens, the agent is closed. */
export async function trainAgent(request: AgentRequest): Promise<Outcome> {
  const tally = new Tally(request.resumed?.play);
  const agent = await request.start({
    resumed: request.resumed?.agent,
    onEpisode: (episode) => tally.addEpisode(episode),
  });
  try {
    return await new AgentRun(request, agent, tally).run();
  } finally {
    await agent.close();
  }
}

class AgentRun {
  private readonly checkpointer: Checkpointer | undefined;
  private readonly started = performance.now();
  private best: Weights | undefined;
  private range = 1;
  private lastReportAt = Number.NEGATIVE_INFINITY;
  private wasAskedToStop = false;
  private readonly control: TrainingControl = {
    stop: () => {
      this.wasAskedToStop = true;
    },
  };

  constructor(
    private readonly request: AgentRequest,
    private readonly agent: Agent,
    private readonly tally: Tally,
  ) {
    const { options, checkpoints, resumed } = request;
    this.best = resumed?.best?.weights;
    const timing = options.checkpoint ?? DEFAULT_CHECKPOINTS;
    if (checkpoints !== undefined && timing.enabled) {
      this.checkpointer = new Checkpointer(checkpoints, timing, options.steps, resumed);
    }
  }

  async run(): Promise<Outcome> {
    const { agent, tally, request } = this;
    await this.checkIfDue();
    let stopReason = this.reasonToEnd();
    while (stopReason === undefined && !request.signal?.aborted) {
      const wanted = this.checkpointer?.nextStepAfter(agent.steps) ?? Number.POSITIVE_INFINITY;
      await this.advance(Math.min(wanted, this.nextCheck(), this.stopStep()));
      await this.checkIfDue();
      if (performance.now() - this.lastReportAt >= RANGE_MILLISECONDS) {
        this.report();
      }
      // An agent overshoots if it steps several environments at once.
      if (this.checkpointer?.isDue(Math.min(agent.steps, wanted))) {
        await this.saveCheckpoint();
      }
      stopReason = this.reasonToEnd() ?? this.reasonToPause();
    }
    await this.saveCheckpoint();
    if (stopReason === undefined || request.signal?.aborted) {
      throw request.signal?.reason;
    }
    // A longer run would not check here, so this one comes after the checkpoint.
    if (tally.checks.at(-1)?.step !== agent.steps) {
      await this.check();
    }
    this.report();
    return { weights: this.best ?? (await this.soundWeights()), record: this.record(stopReason) };
  }

  private record(stopReason: StopReason): RunRecord {
    const { steps, updates } = this.agent;
    const { episodes, checks } = this.tally.log;
    const failure = this.checkpointer?.failure;
    return {
      epochs: 0,
      steps,
      samples: steps,
      stopReason,
      bestEpoch: null,
      history: [],
      play: { episodes, updates, bestStep: bestCheck(checks)?.step ?? steps, checks },
      trainSeconds: this.seconds(),
      warnings: failure === undefined ? [] : [failure],
    };
  }

  private lastStep(): number {
    return this.agent.lastStep ?? this.request.options.steps;
  }

  private stopStep(): number {
    return Math.ceil(this.lastStep() * (this.request.stopAtShare ?? 1));
  }

  /** Follows from the checks alone, so a run that had ended does not go on when it is resumed. */
  private reasonToEnd(): StopReason | undefined {
    const { targetReturn = Number.POSITIVE_INFINITY } = this.request.options;
    const best = bestCheck(this.tally.checks)?.confirmedReturn;
    if (best !== undefined && best >= targetReturn) {
      return "targetReturn";
    }
    return this.agent.steps >= this.lastStep() ? "steps" : undefined;
  }

  private reasonToPause(): StopReason | undefined {
    const { timeLimit = Number.POSITIVE_INFINITY } = this.request.options;
    if (this.wasAskedToStop || this.agent.steps >= this.stopStep()) {
      return "listener";
    }
    return performance.now() - this.started >= timeLimit * 1000 ? "timeLimit" : undefined;
  }

  /** Where a range ends changes no result. */
  private async advance(limit: number): Promise<void> {
    const { agent } = this;
    const [first, before] = [agent.steps, performance.now()];
    await agent.advance(Math.min(first + this.range, limit));
    const fitting = (RANGE_MILLISECONDS * (agent.steps - first)) / (performance.now() - before);
    this.range = Math.min(Math.ceil(fitting), RANGE_GROWTH * this.range, LONGEST_RANGE);
    this.tally.addFigures(agent.takeFigures());
    // Signals are handled, and views drawn, only when the event loop turns.
    await setImmediate();
  }

  /** Weights that were given are checked before the first step, so that the run cannot end worse. */
  private nextCheck(): number {
    const { options, weights } = this.request;
    const last = this.tally.checks.at(-1)?.step;
    if (last === undefined && weights !== undefined) {
      return 0;
    }
    const { everySteps } = options.check;
    return (Math.floor((last ?? 0) / everySteps) + 1) * everySteps;
  }

  /** A check that the signal cuts short is still due when the run is resumed. */
  private async checkIfDue(): Promise<void> {
    if (this.agent.steps < this.nextCheck()) {
      return;
    }
    try {
      await this.check();
    } catch (error) {
      if (!this.request.signal?.aborted) {
        throw error;
      }
    }
  }

  private async check(): Promise<void> {
    const { play, options } = this.request;
    const { checks, latest } = this.tally;
    const weights = await this.soundWeights();
    const scores = await scorePolicy(play, weights, options.check.episodes, bestCheck(checks));
    checks.push({ step: this.agent.steps, ...scores, ...latest });
    if (bestCheck(checks) === checks.at(-1)) {
      this.best = weights;
    }
  }

  private async soundWeights(): Promise<Weights> {
    const weights = await this.agent.weights();
    if ([...weights.values()].some(({ data }) => !data.every(Number.isFinite))) {
      throw new DivergenceError({
        code: "diverged",
        message: `training diverged by step ${this.agent.steps}: a weight is no longer finite`,
        hint: "Lower the learning rate of training.optimizer, or scale the rewards down.",
      });
    }
    return weights;
  }

  private async saveCheckpoint(): Promise<void> {
    if (this.checkpointer === undefined) {
      return;
    }
    await this.soundWeights();
    const saved = await this.checkpointer.save({
      learner: new Map(),
      ledger: { step: this.agent.steps, total: 0, lastMean: 0 },
      history: [],
      best: this.best && { weights: this.best },
      seconds: this.seconds(),
      dependsOnLength: this.request.dependsOnLength,
      agent: await this.agent.state(),
      play: this.tally.log,
    });
    if (saved !== undefined) {
      this.request.onCheckpoint?.(saved, this.control);
    }
  }

  private report(): void {
    const { latest, checks } = this.tally;
    const { steps: step } = this.agent;
    const seconds = this.seconds();
    this.lastReportAt = performance.now();
    const progress = {
      epoch: 0,
      epochs: 0,
      step,
      steps: Math.max(step, this.lastStep()),
      seconds,
      samplesPerSecond: step / seconds,
      loss: latest.figures.loss ?? Number.NaN,
      history: [],
      play: { ...latest, checks: [...checks] },
    };
    this.request.onProgress?.(progress, this.control);
  }

  private seconds(): number {
    return (this.request.resumed?.seconds ?? 0) + (performance.now() - this.started) / 1000;
  }
}
