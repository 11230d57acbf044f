// Shared with the dashboard's page, so it may import nothing but types.

import type { Histogram, Moment, NetworkNode, RunEvent, Trial } from "./format.js";

export interface Point extends Moment {
  readonly value: number;
}

export type TimedHistogram = Histogram & Moment;

/** A run's events, sorted by what they tell of. */
export class RunHistory {
  config: Readonly<Record<string, unknown>> | null = null;
  network: readonly NetworkNode[] = [];
  readonly series = new Map<string, Point[]>();
  /** One list for each thing counted, the oldest first. */
  readonly histograms = new Map<string, TimedHistogram[]>();
  readonly trials = new Map<number, Trial>();

  add(events: readonly RunEvent[]): this {
    for (const event of events) {
      this.addEvent(event);
    }
    return this;
  }

  private addEvent(event: RunEvent): void {
    if (event.type === "config") {
      this.config = event.config;
    } else if (event.type === "network") {
      this.network = event.nodes;
    } else if (event.type === "trial") {
      const { type: _, ...trial } = event;
      this.trials.set(trial.number, trial);
    } else if (event.type === "values") {
      for (const [name, value] of Object.entries(event.values)) {
        append(this.series, name, { ...momentOf(event), value });
      }
    } else {
      for (const histogram of event.histograms) {
        const key = `${histogram.of}/${histogram.name}`;
        append(this.histograms, key, { ...histogram, ...momentOf(event) });
      }
    }
  }
}

/** The best first, and those with no score last. A pruned trial's score is from fewer epochs. */
export function rankTrials(trials: Iterable<Trial>, goal: "minimize" | "maximize"): Trial[] {
  const sign = goal === "minimize" ? 1 : -1;
  const tier = ({ status, score }: Trial): number =>
    score === null ? 2 : Number(status !== "finished");
  return [...trials].sort(
    (left, right) =>
      tier(left) - tier(right) ||
      sign * ((left.score ?? 0) - (right.score ?? 0)) ||
      left.number - right.number,
  );
}

function momentOf({ step, epoch, seconds }: Moment): Moment {
  return { step, epoch, seconds };
}

function append<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  const list = lists.get(key) ?? [];
  list.push(item);
  lists.set(key, list);
}
