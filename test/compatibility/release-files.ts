import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect } from "vitest";
import { predict } from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { collector } from "../workflows/harness.js";

const RELEASES = packagePath("test", "fixtures", "releases");
const TOLERANCE = 1e-5;

export const versions = readdirSync(RELEASES).filter((name) => !name.startsWith("."));

/** The files of one release, in a copy if a folder is given for it. */
export function releaseFiles(version, copy) {
  if (copy !== undefined) {
    cpSync(join(RELEASES, version), copy, { recursive: true });
  }
  const path = (name) => join(copy ?? join(RELEASES, version), name);
  const text = (name) => readFileSync(path(name), "utf8");
  const json = (name) => JSON.parse(text(name));

  /** Pictures are named by their path, which was relative when the predictions were recorded. */
  const relative = (cell) =>
    cell.startsWith(path("")) ? cell.slice(path("").length + 1).replaceAll("\\", "/") : cell;

  async function expectPredictions(model, data, recorded) {
    const output = collector();
    await predict({ model: path(model), data: path(data), stdout: output.stream });
    const rows = parse(output.text()).map((cells) => cells.map(relative));
    expectSameRows(rows, text(`predictions/${recorded}.csv`));
  }
  return { path, text, json, expectPredictions };
}

export function expectSameRows(rows, recorded) {
  const expected = parse(recorded);
  expect(expected.length).toBeGreaterThan(1);
  expectAlike(rows, expected);
}

/** Equal, but for the last digits of numbers, which a faster kernel may change. */
export function expectAlike(found, expected) {
  expect(rounded(found, expected)).toEqual(expected);
}

function rounded(found, expected) {
  if (Array.isArray(found)) {
    return found.map((item, index) => rounded(item, expected?.[index]));
  }
  if (typeof found === "object" && found !== null) {
    const entries = Object.entries(found);
    return Object.fromEntries(entries.map(([key, item]) => [key, rounded(item, expected?.[key])]));
  }
  const [actual, wanted] = [found, expected].map((cell) => (cell === "" ? undefined : cell));
  const isClose = Math.abs(actual - wanted) <= TOLERANCE * Math.max(1, Math.abs(wanted));
  return isClose && typeof found === typeof expected ? expected : found;
}
