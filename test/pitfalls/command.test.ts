// The pitfalls that show only in a process of its own. The numbers are those of cases.ts.

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { Readable } from "node:stream";
import { beforeAll, expect, test } from "vitest";
import { Sandbox } from "../e2e/lathe.js";
import { csv, linesOf } from "../workflows/harness.js";

const sandbox = new Sandbox();
const labelOf = (row) => (row < 25 ? "a" : "b");
const xOf = (row) => (row < 25 ? row : row + 100);
const set = (...pairs) => pairs.flatMap((pair) => ["--set", pair]);
const TINY = set("network.layers=[{dense: {units: 2}}]", "training.epochs=40");

beforeAll(async () => {
  const lines = linesOf(50, (row) => `${xOf(row)},${labelOf(row)}`);
  sandbox.write("rows.csv", csv("x,y", lines));
  const rate = set("training.optimizer.adam.learningRate=0.1");
  await sandbox.succeed(["train", "rows.csv", "--target", "y", "--out", "m.zip", ...TINY, ...rate]);
});

test("1. the locale changes no result", async () => {
  const outputIn = async (locale, input) => {
    const env = { LC_ALL: locale, LANG: locale };
    return (await sandbox.succeed(["predict", "m.zip"], { input, env })).stdout;
  };
  expect(await outputIn("de_DE.UTF-8", "x;y\n61,5;a\n62,25;b\n")).toBe(
    await outputIn("C", "x,y\n61.5,a\n62.25,b\n"),
  );
});

test("31. an accuracy of 0.82 is printed, and fails a limit of 0.9", async () => {
  const nineWrong = linesOf(50, (row) => `${xOf(row)},${row < 9 ? "b" : labelOf(row)}`);
  sandbox.write("held.csv", csv("x,y", nineWrong));
  const args = ["evaluate", "m.zip", "held.csv", "--require", "accuracy>=0.9"];
  const { status, stdout } = await sandbox.run(args);
  expect(stdout).toMatch(/accuracy +0\.82[\s\S]+accuracy>=0\.9 +0\.82.* FAILED/);
  expect(status).toBe(1);
});

const ROWS = 10_000_000;
const BLOCK = 1000;
/** Less than keeping 8 bytes of each row after the first two million would take. */
const MOST_GROWTH_KB = 60_000;

/** Ids count up from 1000, with a block's number before the same three digits. */
function* blocksOfRows() {
  const block = linesOf(BLOCK, (row) => `#${String(row).padStart(3, "0")},${row % 150}\n`).join("");
  yield "id,x\n";
  for (let number = 1; number <= ROWS / BLOCK; number++) {
    yield block.replaceAll("#", number);
  }
}

test("34. ten million rows keep their ids and their order, in steady memory", async () => {
  const child = sandbox.start(["predict", "m.zip", "--keep", "id", "--threads", "1"]);
  const closed = once(child, "close");
  const residentKb = () => Number(execFileSync("ps", ["-o", "rss=", "-p", String(child.pid)]));
  Readable.from(blocksOfRows()).pipe(child.stdin);
  child.stderr.resume();

  const sizes = [];
  let rows = -1;
  let misplaced = 0;
  let partial = "";
  for await (const chunk of child.stdout.setEncoding("latin1")) {
    const lines = (partial + chunk).split("\n");
    partial = lines.pop();
    for (const line of lines) {
      misplaced += Number(rows >= 0 && Number.parseInt(line, 10) !== BLOCK + rows);
      rows += 1;
      if (rows === 0.2 * ROWS || rows === 0.95 * ROWS) {
        sizes.push(residentKb());
      }
    }
  }
  const [status] = await closed;
  expect({ status, rows, misplaced }).toEqual({ status: 0, rows: ROWS, misplaced: 0 });
  expect(sizes[1] - sizes[0]).toBeLessThan(MOST_GROWTH_KB);
});
