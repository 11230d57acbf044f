// The course of a search. No decision here depends on which trial ends first, time limits aside.

import type { SearchOptions } from "../config/search-options.js";
import { itemAt, range } from "../support/lists.js";
import type { Point } from "./axes.js";
import { type Objective, objectiveFor } from "./objective.js";
import type { Sampling } from "./samplers/index.js";
import type { SearchSpace, Values } from "./space.js";
import type { TrialOutcome } from "./trial-runner.js";
import { rankTrials, type Trial } from "./trials.js";

export interface SearchState {
  /** Null until a trial has been scored. */
  readonly objective: Objective | null;
  /** In the order of their numbers. */
  readonly trials: readonly Trial[];
  /** Null if only time limits them. */
  readonly plannedTrials: number | null;
  /** The round of halving under way, from 1, of `rounds`. */
  readonly round: number;
  readonly rounds: number;
  /** The share of the search that is done, from 0 to 1. */
  readonly progress: number;
}

export type SearchStop = "trials" | "timeLimit" | "exhausted";

interface SearchRequest {
  readonly options: SearchOptions;
  readonly space: SearchSpace;
  readonly sampling: Sampling;
  /** How many attempts may be under way at once. */
  readonly slots: number;
  /** Trains for 1 / `divisor` of the epochs. A rejection ends the search, unless `signal` aborted. */
  attempt(values: Values, divisor: number, signal: AbortSignal): Promise<TrialOutcome>;
  readonly signal?: AbortSignal | undefined;
  readonly onTrial?: ((trial: Trial, state: SearchState) => void) | undefined;
}

/** The trials of one round, in the order in which they start. */
interface Entrants {
  /** How many of the first must have ended before the one at `index` is asked for. */
  waitsFor(index: number): number;
  /** Undefined after the last. */
  at(index: number): Trial | undefined;
}

const CLOCK_MILLISECONDS = 50;
const UNTRIED = { round: 0, score: null, metrics: null, epochs: 0, seconds: 0, error: null };

export class Search {
  stopReason: SearchStop = "trials";
  private readonly trials: Trial[] = [];
  private readonly points: Point[] = [];
  private readonly rounds: number;
  private readonly factor: number;
  private readonly started = performance.now();
  private round = 1;
  private endedInRound = 0;
  private objective: Objective | null = null;

  constructor(private readonly request: SearchRequest) {
    const { rounds = 1, factor = 1 } = request.options.halving ?? {};
    this.rounds = rounds;
    this.factor = factor;
  }

  get state(): SearchState {
    const { objective, round, rounds } = this;
    const plannedTrials = this.request.sampling.trials;
    const progress = this.progress();
    return { objective, trials: [...this.trials], plannedTrials, round, rounds, progress };
  }

  private progress(): number {
    const { options, sampling } = this.request;
    const entrants = this.round === 1 ? sampling.trials : this.survivorCount();
    const byTrials = (this.round - 1 + (entrants ? this.endedInRound / entrants : 0)) / this.rounds;
    const byTime = options.timeLimit ? (performance.now() - this.started) / options.timeLimit : 0;
    return Math.min(1, Math.max(byTrials, byTime / 1000));
  }

  private survivorCount(): number {
    return Math.ceil(this.trials.length / this.factor ** (this.round - 1));
  }

  async run(): Promise<void> {
    const { timeLimit = Number.POSITIVE_INFINITY } = this.request.options;
    for (const index of range(this.rounds)) {
      this.round = index + 1;
      this.endedInRound = 0;
      // Rounds cost about the same, and so share the time evenly.
      const deadline = this.started + (1000 * timeLimit * this.round) / this.rounds;
      await this.runRound(index === 0 ? this.newcomers() : this.survivors(), deadline);
    }
  }

  private newcomers(): Entrants {
    const { sampling, space } = this.request;
    const { sampler } = sampling;
    const at = (index: number): Trial | undefined => {
      if (index === sampling.trials) {
        return undefined;
      }
      const sign = this.objective?.goal === "maximize" ? -1 : 1;
      const earlier = this.points.map((point, place) => {
        const { score } = itemAt(this.trials, place);
        return { point, loss: score === null ? undefined : sign * score };
      });
      const point = sampler.propose(earlier);
      if (point === undefined) {
        this.stopReason = "exhausted";
        return undefined;
      }
      this.points.push(point);
      return { number: index + 1, status: "running", values: space.valuesAt(point), ...UNTRIED };
    };
    return { waitsFor: (index) => (index === sampling.trials ? 0 : sampler.waitsFor(index)), at };
  }

  private survivors(): Entrants {
    const best = rankTrials(this.trials, this.objective).slice(0, this.survivorCount());
    return { waitsFor: () => 0, at: (index) => best[index] };
  }

  /** Returns, or throws, only once no attempt is under way. */
  private async runRound(entrants: Entrants, deadline: number): Promise<void> {
    const { slots, signal: outer } = this.request;
    const [failure, timeout] = [new AbortController(), new AbortController()];
    const signal = AbortSignal.any([failure.signal, timeout.signal, ...(outer ? [outer] : [])]);
    const isLate = (): boolean => performance.now() >= deadline;
    // A search needs a score, so the first trials may run over.
    const clock = setInterval(() => {
      if (isLate() && this.trials.some(({ score }) => score !== null)) {
        timeout.abort();
      }
    }, CLOCK_MILLISECONDS);

    const running = new Map<number, Promise<unknown>>();
    const mustWait = (index: number): boolean =>
      running.size >= slots || Math.min(...running.keys()) < entrants.waitsFor(index);
    try {
      for (let index = 0; ; index++) {
        while (mustWait(index)) {
          await Promise.race(running.values());
        }
        const trial = signal.aborted ? undefined : entrants.at(index);
        if (trial === undefined) {
          break;
        }
        if (isLate() && this.trials.length > 0) {
          this.stopReason = "timeLimit";
          break;
        }
        const attempt = this.advance(trial, signal).catch((error) => failure.abort(error));
        running.set(
          index,
          attempt.finally(() => running.delete(index)),
        );
      }
    } catch (error) {
      failure.abort(error);
    }
    await Promise.all(running.values());
    clearInterval(clock);
    outer?.throwIfAborted();
    failure.signal.throwIfAborted();
    if (timeout.signal.aborted) {
      this.stopReason = "timeLimit";
    }
  }

  /** Takes a trial through the current round. */
  private async advance(trial: Trial, signal: AbortSignal): Promise<void> {
    const { round } = this;
    if (trial.status === "finished") {
      this.update({ ...trial, round });
      return;
    }
    this.update({ ...trial, status: "running" });
    let outcome: TrialOutcome;
    try {
      outcome = await this.request.attempt(
        trial.values,
        this.factor ** (this.rounds - round),
        signal,
      );
    } catch (error) {
      if (!signal.aborted) {
        throw error;
      }
      this.update({ ...trial, status: "pruned" });
      return;
    }
    this.update({ ...trial, seconds: trial.seconds + outcome.seconds, ...this.judge(outcome) });
  }

  private judge(outcome: TrialOutcome): Partial<Trial> {
    const failed = { status: "failed", score: null, metrics: null } as const;
    if ("error" in outcome) {
      return { ...failed, error: outcome.error };
    }
    const { metrics, epochs, isComplete } = outcome;
    if (Object.keys(metrics).length > 0) {
      this.objective ??= objectiveFor(this.request.options, metrics);
    }
    const score = metrics[this.objective?.metric ?? ""] ?? null;
    if (score === null) {
      const message = "the score is undefined on the rows that trials are scored on";
      const hint = "Name another search.metric, or hold more rows out.";
      return { ...failed, metrics, epochs, error: { code: "undefined-score", message, hint } };
    }
    const status = isComplete ? "finished" : "pruned";
    return { status, round: this.round, score, metrics, epochs };
  }

  private update(trial: Trial): void {
    this.trials[trial.number - 1] = trial;
    this.endedInRound += Number(trial.status !== "running");
    this.request.onTrial?.(trial, this.state);
  }
}
