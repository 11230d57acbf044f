// The operands are whole numbers, so each result is exact, and the fixture holds only its hash.

import { createHash } from "node:crypto";
import { afterEach, describe, expect, test, vi } from "vitest";
import { engineInfo } from "../../src/engine/addon.js";
import { fixedCount } from "../../src/graph/shape.js";
import { Node } from "../../src/graph/tensor.js";
import { multiply } from "../../src/ops/arithmetic.js";
import { gradients } from "../../src/ops/gradients.js";
import { ops } from "../../src/ops/index.js";
import { borrow } from "../../src/ops/leaves.js";
import { sum } from "../../src/ops/reductions.js";
import { evaluateOn, readFixture } from "../registry/numeric.js";

/** Its twin is in test/oracles/wide_windows.py. */
function pattern(shape, salt) {
  const data = new Float32Array(fixedCount(shape)).map(
    (_, index) => (((7 * index * index + salt * index) % 10007) % 7) - 3,
  );
  return borrow({ data, shape, dtype: "float32" });
}

function digest(values) {
  expect(values.every(Number.isInteger)).toBe(true);
  return createHash("sha256").update(new Int32Array(values)).digest("hex").slice(0, 16);
}

afterEach(() => vi.unstubAllEnvs());

describe.each(readFixture("wide-windows"))("$op, $title", (golden) => {
  test.each(engineInfo().availableIsas)("matches PyTorch under %s", (isa) => {
    vi.stubEnv("LATHE_ISA", isa);
    const inputs = golden.inputs.map((shape, index) => pattern(shape, index + 1));
    const [output] = new Node(ops.get(golden.op), inputs, golden.options).outputs;
    const slopes = gradients(sum(multiply(output, pattern(output.shape, 3))), inputs);
    for (const threads of [1, 3]) {
      const found = evaluateOn(threads, [output, ...slopes]).map(digest);
      expect(found, `${threads} threads`).toEqual([golden.output, ...golden.gradients]);
    }
  });
});
