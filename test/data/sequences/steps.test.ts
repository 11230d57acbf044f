// The cases come from test/oracles/series_steps.py.

import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { describe, expect, test } from "vitest";
import { namedKeys } from "../../../src/config/keys.js";
import { DataLog } from "../../../src/data/log.js";
import { schemaAfterSteps } from "../../../src/data/sequences/index.js";
import { seriesSteps } from "../../../src/data/sequences/steps/index.js";
import { LatheError } from "../../../src/support/errors.js";
import { messages } from "../helpers.js";
import { byKey, train } from "./helpers.js";

const FIXTURE = new URL("../../fixtures/series-steps.json", import.meta.url);
const { tables, cases } = JSON.parse(readFileSync(FIXTURE, "utf8"));
const HOUR = 3_600_000;

function run(text, steps, more = {}) {
  return train(text, { by: "id", orderBy: "t", steps }, more);
}

function runCase({ name, options, table }) {
  return run(tables[table], [{ [name]: options }]);
}

/** In the fixture's form, with numbers rounded to where the two may differ. */
function described(series) {
  const numbers = (table, start, end) =>
    Object.fromEntries(
      table.names.map((name, at) => [
        name,
        table.cells[at].slice(start, end).map((cell) => (cell === "" ? null : Number(cell))),
      ]),
    );
  return series.parents.map((parent, index) => {
    const [start, end] = series.offsets.subarray(index);
    const hours = Array.from(series.times.subarray(start, end), (time) => time / HOUR);
    const statics = numbers(series.statics, index, index + 1);
    return rounded({ parent, hours, steps: numbers(series.steps, start, end), statics });
  });
}

function rounded(value) {
  const round = (_, item) => (typeof item === "number" ? Number(item.toFixed(10)) : item);
  return JSON.parse(JSON.stringify(value, round));
}

describe.each(seriesSteps.entries)("$name", (entry) => {
  const own = cases.filter(({ name }) => name === entry.name);

  test("has cases", () => {
    expect(own, "add cases in test/oracles/series_steps.py").not.toHaveLength(0);
  });

  test.each(own)("matches pandas with $options, also stored and on one series", async (golden) => {
    const { series, later } = await runCase(golden);
    expect(described(series)).toEqual(rounded(golden.series));
    expect(new Set(series.keys).size).toBe(series.keys.length);

    const onlyB = tables[golden.table].replace(/^[AC],.*\n/gm, "");
    const expected = golden.series.filter(({ parent }) => parent === "B");
    expect(described(await later(onlyB))).toEqual(rounded(expected));
  });

  test.each(namedKeys(entry.options).map(([key]) => key))("%s is no dead key", async (key) => {
    let matters = false;
    for (const golden of own.filter(({ options }) => key in options)) {
      const { [key]: _, ...options } = golden.options;
      const without = entry.options.safeParse(options).success
        ? await runCase({ ...golden, options }).then(
            ({ series }) => described(series),
            (error) => expect(error).toBeInstanceOf(LatheError),
          )
        : undefined;
      matters ||= !isDeepStrictEqual(without, rounded(golden.series));
    }
    expect(matters, "add a case whose result changes without this key").toBe(true);
  });
});

describe("series steps", () => {
  const pivot = { names: "name", values: "value" };

  test("pivot names a repeat, a static value that varies and an unseen parameter", async () => {
    await expect(run(tables.long, [{ pivot }])).rejects.toThrow(
      /line 5.*series "A" has two values of "hr" at "00:10", here and on line 4/,
    );
    const merged = { ...pivot, aggregate: "mean" };
    await expect(run(tables.long, [{ pivot: { ...merged, static: ["hr"] } }])).rejects.toThrow(
      /line 5.*series "A" has two values of "hr", here and on line 4/,
    );
    const { later, log } = await run(tables.long, [{ pivot: merged }]);
    const series = await later("id,t,name,value\nZ,01:00,pH,7\nZ,01:00,hr,70\n");
    expect(byKey(series)).toEqual({ Z: { age: [""], hr: ["70"], id: [""], temp: [""] } });
    expect(messages(log, "unseen-parameter")).toEqual([expect.stringContaining('"pH"')]);
  });

  test("cells are read once by the schema, and labels per step are never averaged", async () => {
    const text = "id;t;x;y\nA;0,1;1,5;1\nA;0,15;-1;2\nA;0,3;2,5;\n";
    const schema = { x: { type: "double", missing: ["-1"] } };
    const sequence = { by: "id", orderBy: "t", labels: { per: "step" } };
    const resampling = { ...sequence, steps: [{ resample: { every: 0.1 } }] };
    const { series, steps } = await train(text, resampling, { targets: ["y"], schema });
    expect(byKey(series)).toEqual({ A: { x: ["1.5", "", "2.5"], y: ["2", "", ""] } });
    expect(series.stamps).toEqual(["0.1", "0.2", "0.3"]);
    expect(schemaAfterSteps(steps, schema)).toEqual({ x: { type: "double", decimal: "." } });

    const leaking = { ...sequence, steps: [{ lag: { columns: ["y"] } }] };
    await expect(train(text, leaking, { targets: ["y"] })).rejects.toThrow(/names the target/);
  });

  test("what is cut off or too short is reported, and windows are numbered", async () => {
    const { series, log } = await run(tables.wide, [{ slidingWindow: { size: 2, every: 2 } }]);
    expect(series.keys).toEqual(["A#1", "A#2", "A#3", "B#1"]);
    expect(series.identity.names).toEqual(["id", "window"]);
    expect(messages(log, "steps-left-out")).toEqual(["slidingWindow leaves out 1 step"]);
    expect(messages(log, "series-too-short")).toEqual([
      'standard input, line 10: slidingWindow leaves nothing of series "C", which has 1 step',
    ]);
  });

  test("a bad cell is named, or its step is left out", async () => {
    const text = "id,t,x,note\nA,1,1,a\nA,2,oops,b\nA,3,4,c\n";
    const schema = { x: { type: "double" } };
    await expect(run(text, ["difference"], { schema })).rejects.toThrow(/line 3, column "x"/);
    const log = new DataLog({ onBadRow: "skip" });
    const { series } = await run(text, ["difference"], { schema, log });
    expect(Object.values(byKey(series).A)).toEqual([
      ["1", "4"],
      ["a", "c"],
      ["", "3"],
    ]);
    expect(log.rejected).toBe(1);
  });

  test.each([
    [[{ resample: { every: 2 } }], /2 does not suit steps that are ordered by durations/],
    [[{ resample: { every: "1ms" } }], /series "A" 14400001 steps/],
    [[{ lag: { columns: ["xx"] } }], /no channel named "xx"/],
    [["lag", "lag"], /"x_lag1", and there is one already/],
  ])("%j is refused", async (steps, message) => {
    await expect(run(tables.wide, steps)).rejects.toThrow(message);
  });
});
