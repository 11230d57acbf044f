import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { inTurn } from "../../src/engine/build-turn.js";
import { workspace } from "../workflows/harness.js";

const { path, write } = workspace();

test("does not wait for a builder that was killed", () => {
  const mark = write("left.lock", "");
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
