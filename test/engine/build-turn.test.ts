import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { hostname } from "node:os";
import { expect, test } from "vitest";
import { inTurn } from "../../src/engine/build-turn.js";
import { workspace } from "../workflows/harness.js";

const { path, write } = workspace();

test.each([
  ["a builder that was killed", () => `${spawnSync("true").pid} ${hostname()}`],
  ["an earlier container's process of the same id", () => `${process.pid} ${hostname()}`],
  ["another machine", () => `${process.ppid} not-${hostname()}`],
])("does not wait for %s", (_, holder) => {
  const mark = write("left.lock", holder());
  expect(inTurn(mark, () => "built")).toBe("built");
  expect(existsSync(mark)).toBe(false);
});

test("a failed build gives up its turn", () => {
  const mark = path("failed.lock");
  const fail = () => {
    throw new Error(`held: ${existsSync(mark)}`);
  };
  expect(() => inTurn(mark, fail)).toThrow("held: true");
  expect(existsSync(mark)).toBe(false);
});
