// What an export refuses before it compiles. test/extended/runner.test.ts builds runners.

import { existsSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { normalizers } from "../../src/data/normalizers/index.js";
import { scalingImage } from "../../src/interop/runner/scaling.js";
import { sourceOf } from "../../src/interop/runner/sources.js";
import { exportModel } from "../../src/workflows/export.js";
import { asClass, COLUMNS, csv, refusal, sampleLines, workspace } from "./harness.js";

const { path, trainOn } = workspace();
const TABLE = csv(COLUMNS, sampleLines(60, asClass));
const QUICK = ["training={epochs: 1}", "network.layers=[{dense: {units: 2}}]"];

afterEach(() => vi.unstubAllEnvs());

async function refusalOf(set, options = () => ({})) {
  const { model } = await trainOn(TABLE, { set: [...QUICK, ...set] });
  const out = path("runner");
  const error = await refusal(exportModel({ model, format: "runner", out, ...options(model) }));
  expect(existsSync(out)).toBe(false);
  return error;
}

test("everything that a runner lacks is named at once", async () => {
  const steps = "transforms=[{upperCase: [colour]}, {log: {columns: [a], base: 10, offset: 1}}]";
  const schema = "schema.colour={type: categorical, pattern: .+}";
  const { message, hint } = await refusalOf([steps, schema]);
  expect(message).toMatch(/transform upperCase; .* log to base 10; .* pattern for "colour"/);
  expect(hint).toContain("--network-only");
});

test("a missing compiler is explained", async () => {
  vi.stubEnv("CXX", "");
  vi.stubEnv("PATH", path("empty"));
  expect(await refusalOf([])).toMatchObject({ code: "missing-build-tool" });
});

test("two models cannot share a name", async () => {
  const { message } = await refusalOf([], (model) => ({ with: [model] }));
  expect(message).toContain("names its models after their files");
});

test.each(normalizers.names)("a runner has the normalizer %s", (normalizer) => {
  const state = { mean: 0, median: 0, scale: 1, least: 0, span: 1 };
  const options = normalizers.get(normalizer).options.parse({});
  expect(scalingImage({ normalizer, options, state }).items[0]).toBeGreaterThanOrEqual(0);
});

test("a kernel is found in its source", () => {
  expect(sourceOf("maxPool")).toBe("kernels/max_pool.cpp");
});
