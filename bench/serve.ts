// Requests a second of `lathe serve` on the churn model, beside an empty fastify route.
// Exits with 1 if there is an error, or the ratio is under one half.
import type { ChildProcess } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { range } from "../src/support/lists.js";
import { packagePath } from "../src/support/package-root.js";
import { describeMachine, LATHE, printTable, train } from "./lathe.js";
import { median } from "./median.js";
import { publicConfig, publicData } from "./public-data.js";
import { type Load, postInTurn } from "./serve/load.js";
import { startServer } from "./server.js";

const CONNECTIONS = 64;
const WARM_UP_ROUNDS = 3;
const ROUNDS = 11;
const SECONDS = 1;
const LEAST_RATIO = 0.5;

const children: ChildProcess[] = [];

async function start(args: readonly string[]): Promise<URL> {
  const { child, predictUrl } = await startServer(args);
  children.push(child);
  return predictUrl;
}

const rows: object[] = parse(readFileSync(publicData("tabular", "Churn_Modelling.csv")), {
  columns: true,
  cast: true,
});
const bodies = rows.map((row) => JSON.stringify({ rows: [row] }));
const folder = mkdtempSync(join(tmpdir(), "lathe-bench-"));
try {
  const { model } = train([publicConfig("churn.yaml"), "--out", join(folder, "churn.zip")]);
  const empty = await start([packagePath("bench", "serve", "empty-route.js")]);
  const lathe = await start([LATHE, "serve", model, "--port", "0", "--json"]);
  const measure = (url: URL): Promise<Load> =>
    postInTurn(url, bodies, { connections: CONNECTIONS, seconds: SECONDS });

  const rounds: { empty: Load; lathe: Load }[] = [];
  for (const _ of range(WARM_UP_ROUNDS + ROUNDS)) {
    rounds.push({ empty: await measure(empty), lathe: await measure(lathe) });
  }
  // Errors count in the warm-up too.
  const timed = rounds.slice(WARM_UP_ROUNDS);
  const ratios = timed.map((round) => round.lathe.perSecond / round.empty.perSecond);
  const errors = rounds.reduce((sum, round) => sum + round.lathe.errors + round.empty.errors, 0);
  const rate = (side: "empty" | "lathe"): string =>
    Math.round(median(timed.map((round) => round[side].perSecond))).toLocaleString("en");
  const spread = `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`;
  console.log(`${describeMachine()}\n`);
  printTable(
    ["`lathe serve`, requests/s", "empty route, requests/s", "ratio", "errors"],
    [[rate("lathe"), rate("empty"), `${median(ratios).toFixed(2)} (${spread})`, String(errors)]],
  );
  process.exitCode = errors === 0 && median(ratios) >= LEAST_RATIO ? 0 : 1;
} finally {
  for (const child of children) {
    child.kill();
  }
  rmSync(folder, { recursive: true });
}
