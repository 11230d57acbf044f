import { setTimeout as sleep } from "node:timers/promises";
import type { ClusterResult } from "../../cluster/result.js";
import { fetchOptions } from "../../data/text/web/options.js";
import type { ClusterFeed } from "../../serve/clusters.js";
import type { Listening } from "../../serve/http.js";
import { LatheError, UserError, type Warning } from "../../support/errors.js";
import { type ClusterJob, type ClusterJobRequest, openClusterJob } from "./job.js";

const USUAL_PORT = 8000;
/** A site is not asked again sooner, unless the user says so. */
const LEAST_USUAL_SECONDS = 60;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface ServeClustersRequest extends ClusterJobRequest {
  readonly host?: string;
  readonly port?: number;
  /** Seconds between two readings of the source. Defaults to `text.fetch.cacheSeconds`. */
  readonly refresh?: number;
  /** Hears of a refresh that failed. The earlier clusters are then kept. */
  readonly onWarning?: (warning: Warning) => void;
}

export interface ClusterServer extends Listening {
  /** The clusters that it started with. */
  readonly result: ClusterResult;
}

type Feed = { -readonly [Key in keyof ClusterFeed]: ClusterFeed[Key] };

/** Serves the page, `/clusters` and `/status`, and clusters the source again from time to time. */
export async function serveClusters(request: ServeClustersRequest): Promise<ClusterServer> {
  const { host, port = USUAL_PORT } = request;
  const job = await openClusterJob(request);
  const seconds = secondsBetween(job, request.refresh);
  const result = await job.run(request.signal);
  const feed: Feed = {
    result,
    state: "ready",
    updatedAt: new Date(),
    nextRefreshAt: null,
    error: null,
  };
  // Loaded here, so that importing the library does not load fastify.
  const { listen } = await import("../../serve/http.js");
  const { clustersApp } = await import("../../serve/clusters.js");
  const server = await listen(clustersApp(feed, host), { host, port });
  const closing = new AbortController();
  const schedule = { seconds, signal: closing.signal, onWarning: request.onWarning };
  const refreshing = job.inputs.includes("-") ? undefined : keepFresh(feed, job, schedule);
  async function close(): Promise<void> {
    closing.abort();
    await Promise.all([refreshing, server.close()]);
  }
  return { url: server.url, result, close };
}

function secondsBetween({ config, inputs }: ClusterJob, given: number | undefined): number {
  if (given !== undefined && (inputs.includes("-") || !(given > 0))) {
    throw new UserError({
      code: "bad-usage",
      message: "--refresh needs a positive number of seconds, and a source that can be read again",
      hint: "Leave it out for standard input.",
    });
  }
  const { cacheSeconds } = config.text.fetch ?? fetchOptions.parse({});
  return given ?? Math.max(cacheSeconds, LEAST_USUAL_SECONDS);
}

interface Schedule extends Pick<ServeClustersRequest, "onWarning"> {
  readonly seconds: number;
  readonly signal: AbortSignal;
}

async function keepFresh(feed: Feed, job: ClusterJob, schedule: Schedule): Promise<void> {
  const { seconds, signal, onWarning } = schedule;
  const milliseconds = Math.min(seconds * 1000, LONGEST_TIMER_MS);
  while (!signal.aborted) {
    try {
      feed.state = "ready";
      feed.nextRefreshAt = new Date(Date.now() + milliseconds);
      await sleep(milliseconds, undefined, { signal });
      feed.state = "refreshing";
      feed.nextRefreshAt = null;
      feed.result = await job.run(signal);
      feed.updatedAt = new Date();
      feed.error = null;
    } catch (error) {
      if (signal.aborted) {
        return;
      }
      const isForeseen = error instanceof LatheError;
      const message = isForeseen ? error.message : String(error);
      feed.error = { code: isForeseen ? error.code : "bug", message };
      onWarning?.({ code: "refresh-failed", message: `kept the earlier clusters: ${message}` });
    }
  }
}
