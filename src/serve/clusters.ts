// The server of `lathe cluster --serve`.

import type { FastifyInstance } from "fastify";
import type { ClusterResult } from "../cluster/result.js";
import { clusterPage } from "../reports/map/clusters.js";
import { mapScript } from "../reports/map/page.js";
import { createApp, sendPage } from "./http.js";

export interface ClusterFeed {
  readonly result: ClusterResult;
  readonly state: "ready" | "refreshing";
  readonly updatedAt: Date;
  /** Null while refreshing, and for standard input. */
  readonly nextRefreshAt: Date | null;
  /** Why the last refresh failed, if it did. */
  readonly error: { readonly code: string; readonly message: string } | null;
}

export function clustersApp(feed: ClusterFeed, host?: string): FastifyInstance {
  const app = createApp({ host });
  app.get("/", async (_, reply) =>
    sendPage(reply, await clusterPage(feed.result), [await mapScript()]),
  );
  app.get("/clusters", () => feed.result);
  app.get("/status", () => {
    const { state, updatedAt, nextRefreshAt, error, result } = feed;
    const counts = { documents: result.documents.length, clusters: result.clusters.length };
    return { state, ...counts, updatedAt, nextRefreshAt, error };
  });
  return app;
}
