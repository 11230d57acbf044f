import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { describe, expect, test } from "vitest";
import { DataLog } from "../../src/data/log.js";
import { normalizers } from "../../src/data/normalizers/index.js";
import { parseTable } from "../../src/data/schema/parse.js";
import { applyStep, inputFields, planStep } from "../../src/data/steps.js";
import { transforms } from "../../src/data/transforms/index.js";
import { featuresOf, fitOn, read } from "./helpers.js";

const golden = JSON.parse(
  readFileSync(new URL("../fixtures/pipeline.json", import.meta.url), "utf8"),
);
const manual = readFileSync(new URL("../../docs/data.md", import.meta.url), "utf8");

function goldenCase(name, options) {
  const found = golden.cases.find(
    (item) => item.name === name && isDeepStrictEqual(item.options, options),
  );
  expect(found, "add this example to test/oracles/pipeline.py").toBeDefined();
  return found;
}

test.each([...transforms.entries, ...normalizers.entries])(
  "$name has examples and docs",
  (entry) => {
    expect(entry.examples).not.toHaveLength(0);
    expect(manual).toContain(`| \`${entry.name}`);
  },
);

describe.each(transforms.entries)("$name", (entry) => {
  test.each(entry.examples.map((options) => [options]))(
    "matches its peer on %j",
    async (options) => {
      const { pipeline, schema } = await fitOn(golden.train, {
        transforms: [{ [entry.name]: options }],
      });
      const fields = inputFields(schema, ["y"]);
      const step = planStep({ entry, options }, pipeline.toJSON().steps[0].state, fields, []);
      const later = await read(golden.later);
      const table = applyStep(step, parseTable(later, fields).table, new DataLog());
      const rows = Array.from(later.lines, (_, row) =>
        Array.from(table.values(), (column) => (Number.isNaN(column[row]) ? null : column[row])),
      );
      expect({ name: entry.name, options, columns: [...table.keys()], rows }).toEqual(
        goldenCase(entry.name, options),
      );
    },
  );
});

describe.each(normalizers.entries)("$name", (entry) => {
  test.each(entry.examples)("matches scikit-learn with %j", async (options) => {
    const { pipeline } = await fitOn(golden.train, {
      transforms: [{ removeColumns: ["colour", "size"] }],
      normalizer: { [entry.name]: options },
    });
    const expected = goldenCase(entry.name, options).rows.flat().map(Math.fround);
    expect(await featuresOf(pipeline, golden.later)).toEqual(expected);
  });
});
