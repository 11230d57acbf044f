// The dashboard's server. It only reads records, so it shows the runs of any process.

import type { FastifyInstance } from "fastify";
import { readBuiltAsset } from "../reports/built-assets.js";
import { STYLE } from "../reports/style.js";
import { readEvents, readRuns } from "../runs/reader.js";
import { LatheError } from "../support/errors.js";
import { createApp, sendPage } from "./http.js";

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Lathe</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<link rel="stylesheet" href="dashboard.css">
<script type="module" src="dashboard.js"></script>
<noscript>The dashboard needs JavaScript. In a terminal, use: lathe runs</noscript>
</html>
`;

const ASSETS = { "dashboard.js": "text/javascript", "dashboard.css": "text/css" };

const WHOLE_NUMBER = { type: "integer", minimum: 0, maximum: Number.MAX_SAFE_INTEGER };
const EVENTS_SCHEMA = {
  params: { type: "object", properties: { id: WHOLE_NUMBER } },
  querystring: { type: "object", properties: { from: WHOLE_NUMBER } },
};

export async function dashboardApp(folder: string, host?: string): Promise<FastifyInstance> {
  const app = createApp({ host });
  app.get("/", (_, reply) => sendPage(reply, PAGE));
  for (const [name, type] of Object.entries(ASSETS)) {
    const content = await readBuiltAsset(name);
    app.get(`/${name}`, (_, reply) => reply.type(`${type}; charset=utf-8`).send(content));
  }
  app.get("/api/runs", async () => ({ folder, ...(await readRuns(folder)) }));
  app.get<{ Params: { id: number }; Querystring: { from?: number } }>(
    "/api/runs/:id/events",
    { schema: EVENTS_SCHEMA },
    ({ params, query }) => readEvents(folder, params.id, query.from),
  );
  app.setErrorHandler((error, _, reply) => {
    if (!(error instanceof LatheError)) {
      throw error;
    }
    const { code, message, hint } = error;
    reply.code(500).send({ error: { code, message, hint } });
  });
  return app;
}
