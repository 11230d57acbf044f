// Each model trains on harmless cells, so its zip holds a pattern that one later cell makes endless.

import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { train } from "../../src/workflows/train.js";
import { outcomeOf, Sandbox } from "../e2e/lathe.js";
import { expectRefusal, startCapped } from "./capped.js";
import { gzipBomb, nestedLists } from "./oversized.js";

const sandbox = new Sandbox();
const ENDLESS = "(a+)+$";
const TRAP = `${"a".repeat(60)}!`;
const SLOW = ["slow-pattern", /the pattern .* takes longer than the limit of 1 s/];

/** A column for each place that holds a pattern. */
const PLACES = ["form", "cleaned", "replaced", "derived", "tokens", "time"];

function rowOf(index) {
  const cells = PLACES.map((place) => [place, index % 2 ? "a" : "b a"]);
  return { ...Object.fromEntries(cells), time: `202${index % 3}-01-01`, y: index % 2 };
}

async function trainOn(name, data, keys) {
  const config = { data, target: "y", training: { epochs: 1 }, ...keys };
  sandbox.write(`${name}.json`, JSON.stringify(config));
  await train({ source: sandbox.path(`${name}.json`), out: sandbox.path(`${name}.zip`) });
}

beforeAll(async () => {
  const rows = Array.from({ length: 20 }, (_, index) => JSON.stringify(rowOf(index)));
  sandbox.write("rows.jsonl", rows.join("\n"));
  const tokens = { tokenizer: { regex: { pattern: `b|${ENDLESS}` } } };
  await trainOn(
    "table",
    { path: "rows.jsonl" },
    {
      schema: {
        form: { type: "categorical", pattern: `(b )?${ENDLESS}` },
        cleaned: { type: "categorical", replace: [{ pattern: ENDLESS, with: "x" }] },
        time: { type: "time", format: `yyyy${"dM".repeat(30)}` },
      },
      transforms: [
        { replace: { columns: ["replaced"], pattern: ENDLESS, with: "x" } },
        { derive: { name: "derived", expression: `derived matches "^${ENDLESS}"` } },
        { bagOfWords: { columns: ["tokens"], tokens } },
      ],
    },
  );
});

const predicting = (model, file) => ["predict", model, file, "--out", "predictions.csv"];

// The first place is left to the server's test.
test.each(PLACES.slice(1))("a model's pattern for the column %s is stopped", async (place) => {
  const cell = place === "time" ? `${"1".repeat(94)}!` : TRAP;
  sandbox.write("trap.jsonl", JSON.stringify({ ...rowOf(0), [place]: cell }));
  await expectRefusal(sandbox, predicting("table.zip", "trap.jsonl"), ...SLOW);
});

test("a model's pattern for lines is stopped, at its line", async () => {
  sandbox.write("lines.log", "a 0\naa 1\n".repeat(10));
  const format = { regex: { pattern: String.raw`(?<x>(?:a+)+) (?<y>\d)` } };
  await trainOn("lines", { path: "lines.log", format }, {});
  sandbox.write("trap.log", `a 0\n${TRAP}\n`);
  const message = /trap\.log, line 2: the pattern/;
  await expectRefusal(sandbox, predicting("lines.zip", "trap.log"), "slow-pattern", message);
});

test("a pattern for the names of pictures is stopped", async () => {
  mkdirSync(sandbox.path("pictures"));
  sandbox.write(`pictures/${TRAP}.png`, "");
  const data = { path: "pictures", pattern: ENDLESS };
  sandbox.write("pictures.json", JSON.stringify({ data }));
  await expectRefusal(sandbox, ["train", "pictures.json"], ...SLOW);
});

test("a DataVec process's pattern is stopped while it is imported", async () => {
  const map = { [`${"(|)".repeat(60)}(?!)`]: "" };
  const process = {
    initialSchema: { Schema: { columns: [{ String: { name: "form" } }] } },
    actionList: [{ transform: { ReplaceStringTransform: { columnName: "form", map } } }],
  };
  sandbox.write("process.json", JSON.stringify(process));
  const args = ["transform", "process.json", "--data", "rows.jsonl", "--out", "rows.csv"];
  await expectRefusal(sandbox, args, ...SLOW);
});

test("serve refuses an endless match and oversized requests, and goes on", async () => {
  const child = startCapped(sandbox, ["serve", "table.zip", "--port", "0"]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const outcome = outcomeOf(child);
  const { url } = JSON.parse((await once(child.stdout, "data"))[0]);
  const post = async (body, extra = {}) => {
    const headers = { "content-type": "application/json", ...extra };
    const answer = await fetch(`${url}/predict`, { method: "POST", body, headers });
    return [answer.status, (await answer.json()).error?.code];
  };
  const trap = JSON.stringify([{ ...rowOf(0), form: TRAP }]);
  expect(await post(trap)).toEqual([400, "slow-pattern"]);
  expect(await post(nestedLists(5e6))).toEqual([400, "too-deep"]);
  expect(await post(gzipBomb("["), { "content-encoding": "gzip" })).toEqual([413, "too-large"]);
  expect(await post(JSON.stringify([rowOf(0)]))).toEqual([200, undefined]);

  child.kill("SIGTERM");
  expect((await outcome).status).toBe(0);
});
