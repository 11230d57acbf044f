import type { RunEvent, RunSummary } from "../runs/format.js";
import { RunHistory } from "../runs/history.js";

export interface LoadedRun {
  readonly summary: RunSummary;
  readonly history: RunHistory;
  /** Changes whenever the history does. */
  readonly version: string;
}

interface Listing {
  readonly folder: string;
  readonly runs: readonly RunSummary[];
  readonly warnings: readonly { readonly message: string }[];
}

interface Followed {
  readonly history: RunHistory;
  next: number;
  /** The summary's time when the events were last asked for. */
  askedAt: string;
}

/** What the page knows of the server's runs. It asks only for events that it lacks. */
export class Store {
  listing: Listing = { folder: "", runs: [], warnings: [] };
  private readonly followed = new Map<string, Followed>();

  async refreshList(): Promise<void> {
    this.listing = await getJson<Listing>("api/runs");
  }

  /** Not twice at once for one run. */
  async load(summary: RunSummary): Promise<LoadedRun> {
    // The number of a deleted run may be given out again.
    const key = `${summary.id} ${summary.startedAt}`;
    const run = this.followed.get(key) ?? { history: new RunHistory(), next: 0, askedAt: "" };
    this.followed.set(key, run);
    const stamp = `${summary.updatedAt} ${summary.status}`;
    if (run.askedAt !== stamp) {
      const address = `api/runs/${summary.id}/events?from=${run.next}`;
      const { events, next } = await getJson<{ events: RunEvent[]; next: number }>(address);
      run.history.add(events);
      run.next = next;
      run.askedAt = stamp;
    }
    return { summary, history: run.history, version: `${key} ${run.next}` };
  }
}

export class ServerError extends Error {}

async function getJson<Result>(address: string): Promise<Result> {
  const response = await fetch(address, { cache: "no-store" }).catch(() => {
    throw new ServerError("The server has stopped. Run lathe ui to go on.");
  });
  const body = await response.json().catch(() => undefined);
  if (!response.ok || body === undefined) {
    throw new ServerError(body?.error?.message ?? `The server answered ${response.status}.`);
  }
  return body;
}
