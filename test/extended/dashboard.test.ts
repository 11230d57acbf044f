import { readFileSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { train } from "../../src/index.js";
import { RunWriter } from "../../src/runs/writer.js";
import { openDashboard } from "../../src/workflows/dashboard.js";
import { outcomeOf, PENGUINS, Sandbox } from "../e2e/lathe.js";
import { workspace } from "../workflows/harness.js";
import { screenshot, useBrowser } from "./browser.js";

const MARKUP = "<img src=x onerror=alert(1)>";
const WAIT = { timeout: 30_000 };
const { open } = useBrowser();
const { path, write } = workspace();
const sandbox = new Sandbox();

async function serve(runs) {
  const server = await openDashboard({ runs, port: 0 });
  onTestFinished(() => server.close());
  return server;
}

const textOf = (page, selector) => () => page.locator(selector).allTextContents();
const legendOf = (page, chart) => textOf(page, `[data-chart="${chart}"] .u-series`);

/** The pixels of a chart that are neither grey nor empty. */
function colouredPixels(page, chart) {
  return page.locator(`[data-chart="${chart}"] canvas`).evaluate((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((red, at) => at % 4 === 0 && Math.abs(red - data[at + 2]) > 80).length;
  });
}

test("trained runs are drawn and overlaid, and markup in their names stays text", async () => {
  const runs = path("runs");
  const [column, layer] = [`${MARKUP}kind`, `${MARKUP}layer`];
  const text = readFileSync(PENGUINS, "utf8")
    .replace("species", column)
    .replaceAll("Adelie", `${MARKUP}Adelie`);
  const config = {
    name: `${MARKUP}run`,
    data: { path: write("penguins.csv", text), split: { test: 0.2, validation: 0.2 } },
    target: [column, "body_mass_g"],
    network: {
      layers: [
        { dense: { name: "wide", units: 16, activation: "relu" } },
        { dense: { name: "narrow", units: 8, activation: "tanh" } },
        { merge: { inputs: ["wide", "narrow"] } },
        { dense: { name: "shared", units: 8 } },
        { output: { target: column, inputs: ["shared"] } },
        { output: { target: "body_mass_g", inputs: ["shared"] } },
      ],
    },
    training: { epochs: 30, batchSize: 16 },
  };
  const source = write("config.json", JSON.stringify(config));
  const first = await train({ source, runs, out: path("a.zip") });
  await train({ source, runs, out: path("b.zip"), set: ["training.batchSize=8"] });
  // A config allows no such name for a layer, but a record may come from anywhere.
  const events = join(runs, "1", "events.jsonl");
  writeFileSync(events, readFileSync(events, "utf8").replaceAll(/(?<="|\/)narrow/g, layer));
  const page = await open(`${(await serve(runs)).url}/#runs=1`);

  await expect.poll(textOf(page, "h1"), WAIT).toEqual([`${config.name} finished`]);
  const { loss, validationLoss } = first.history.at(-1);
  expect(await legendOf(page, "Loss")()).toEqual([
    "epoch30",
    `training${loss.toFixed(4)}`,
    `validation${validationLoss.toFixed(4)}`,
  ]);
  expect(await colouredPixels(page, "Loss")).toBeGreaterThan(200);
  expect((await legendOf(page, "Update ÷ parameter")()).join()).toContain(`${layer}.weight`);
  expect((await textOf(page, "#curves h3")()).join()).toContain(column);
  await page.locator(".network button", { hasText: layer }).click();
  expect(await textOf(page, ".ridges h3")()).toEqual([
    `weights of ${layer}.weight`,
    `gradients of ${layer}.weight`,
    `weights of ${layer}.bias`,
    `gradients of ${layer}.bias`,
    "activations",
  ]);
  expect((await textOf(page, "#config td")()).join()).toContain(column);
  await screenshot(page, "dashboard-run");

  await page.getByLabel("Overlay run 2").check();
  await expect.poll(textOf(page, "h1"), WAIT).toEqual(["2 runs compared"]);
  expect((await textOf(page, "#config td")()).slice(-3)).toEqual(["training.batchSize", "16", "8"]);
  expect(await legendOf(page, "Loss")()).toHaveLength(5);
  await page.getByLabel("Against").selectOption("step");
  expect((await legendOf(page, "Loss")())[0]).toMatch(/^step/);
  await page.emulateMedia({ colorScheme: "dark" });
  await screenshot(page, "dashboard-overlay");
  expect(await page.locator("img").count()).toBe(0);
});

test("an open page follows a new run, with series of any name, and its trials", async () => {
  const runs = path("runs");
  const server = await serve(runs);
  const page = await open(server.url);
  await expect.poll(textOf(page, "h1"), WAIT).toEqual(["No runs yet"]);

  const objective = { metric: MARKUP, goal: "maximize" };
  const writer = new RunWriter(runs, { kind: "search", name: "search", objective });
  for (const [step, entropy] of [1, 0.5].entries()) {
    writer.values({ step, epoch: step, seconds: step }, { entropy });
    await expect.poll(legendOf(page, "entropy"), WAIT).toContain(`value${entropy.toFixed(4)}`);
  }
  for (const [index, score] of [0.7, 0.9, 0.8].entries()) {
    writer.trial({ number: index + 1, status: "finished", score, values: { [MARKUP]: index } });
  }
  writer.trial({ number: 4, status: "failed", score: null, values: {}, error: MARKUP });
  writer.fail(new Error(MARKUP));
  await expect.poll(textOf(page, "#trials td:first-child"), WAIT).toEqual(["2", "3", "1", "4"]);
  expect(await legendOf(page, "Score by trial")()).toContain("best so far0.9000");
  await expect.poll(textOf(page, "#overview .notice"), WAIT).toEqual([`Error: ${MARKUP}\n`]);
  expect(await page.locator("img").count()).toBe(0);
  await screenshot(page, "dashboard-trials");

  await server.close();
  await expect
    .poll(textOf(page, "[role=status]"), WAIT)
    .toEqual(["The server has stopped. Run lathe ui to go on."]);
});

test("lathe ui serves loopback alone, refuses a taken port, and ends on a signal", async () => {
  const child = sandbox.start(["ui", "--port", "0", "--json", "--runs", "none"]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const ended = outcomeOf(child);
  const { url } = JSON.parse(await new Promise((resolve) => child.stdout.once("data", resolve)));
  const statusOf = (route, headers = {}) =>
    new Promise((resolve) =>
      get(url + route, { headers }, (reply) => resolve(reply.resume().statusCode)),
    );
  expect(await statusOf("/dashboard.js")).toBe(200);
  expect(await statusOf("/api/runs", { host: "other.test" })).toBe(403);
  expect(await statusOf("/api/runs/..%2F1/events")).toBe(400);

  const second = await sandbox.run(["ui", "--port", new URL(url).port]);
  expect(second).toMatchObject({ status: 2, stderr: expect.stringContaining("already in use") });
  child.kill("SIGINT");
  expect((await ended).status).toBe(0);
  expect(sandbox.list()).toEqual([]);
});
