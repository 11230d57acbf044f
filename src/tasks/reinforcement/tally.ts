import { sum } from "../../metrics/arithmetic.js";
import type { FinishedEpisode } from "../../rl/agents/agent.js";
import type { PlayLog, PlayProgress, PolicyCheck } from "../../training/play.js";

const RECENT_EPISODES = 20;

/** What a run has seen so far. */
export class Tally {
  readonly checks: PolicyCheck[];
  private episodes: number;
  private readonly recentReturns: number[];
  private figures: PolicyCheck["figures"];

  constructor(resumed: PlayLog | undefined) {
    this.checks = [...(resumed?.checks ?? [])];
    this.episodes = resumed?.episodes ?? 0;
    this.recentReturns = [...(resumed?.recentReturns ?? [])];
    this.figures = this.checks.at(-1)?.figures ?? {};
  }

  addEpisode({ totalReward }: FinishedEpisode): void {
    this.episodes += 1;
    if (this.recentReturns.push(totalReward) > RECENT_EPISODES) {
      this.recentReturns.shift();
    }
  }

  /** A range without an update has no loss, so the one before it stands. */
  addFigures(figures: PolicyCheck["figures"]): void {
    const finite = Object.entries(figures).filter(([, value]) => Number.isFinite(value));
    this.figures = { ...this.figures, ...Object.fromEntries(finite) };
  }

  get latest(): Omit<PlayProgress, "checks"> {
    const { episodes, recentReturns: recent, figures } = this;
    const mean = recent.length > 0 && { trainingReturn: sum(recent) / recent.length };
    return { episodes, ...mean, figures };
  }

  get log(): PlayLog {
    const { episodes, recentReturns, checks } = this;
    return { episodes, recentReturns, checks };
  }
}
