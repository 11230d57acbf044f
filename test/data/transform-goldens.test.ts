// The cases come from the modules in test/oracles/transforms.

import { readdirSync, readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { describe, expect, test } from "vitest";
import { alternatives, itemSchemas, namedKeys } from "../../src/config/keys.js";
import { stepsAcrossRows } from "../../src/data/prepare/registry.js";
import { planStep } from "../../src/data/steps.js";
import { selectRows } from "../../src/data/table.js";
import { transforms } from "../../src/data/transforms/index.js";
import { LatheError } from "../../src/support/errors.js";
import { range } from "../../src/support/lists.js";
import { workspace } from "../workflows/harness.js";
import { read } from "./helpers.js";
import { applyTo, fitOnText, runCrossRow, runRowWise } from "./step-runs.js";

const { write } = workspace();
const FIXTURES = new URL("../fixtures/transforms/", import.meta.url);
const CROSS_ROW_FIXTURE = "prepare.json";
/** The keys under which a step takes a whole source, a column's format or a tokenizer, tested with those. */
const TESTED_ELSEWHERE = new Set(["with", "schema", "tokens"]);
/** These change no cell. test/workflows/labelled-text.test.ts tries them. */
const ONLY_WARNS = new Set(["warnIfEmpty"]);

function casesIn(file) {
  const { tables, cases } = JSON.parse(readFileSync(new URL(file, FIXTURES), "utf8"));
  return cases.map((one) => ({ ...one, fit: tables[one.fit], later: tables[one.later] }));
}

const files = readdirSync(FIXTURES);
const rowWiseCases = files.filter((file) => file !== CROSS_ROW_FIXTURE).flatMap(casesIn);
const crossRowCases = files.filter((file) => file === CROSS_ROW_FIXTURE).flatMap(casesIn);

/** The keys and the fixed choices that a schema offers, or with `values`, those that they use. */
function optionsOf(schema, values = undefined, path = "") {
  const choices = alternatives(schema)
    .flatMap((alternative) => Object.values(alternative.enum ?? {}))
    .filter((choice) => values?.includes(choice) ?? true);
  const keys = namedKeys(schema).flatMap(([key, child]) => {
    const under = values?.map((value) => value?.[key]).filter((value) => value !== undefined);
    if (under?.length === 0) {
      return [];
    }
    const inner = TESTED_ELSEWHERE.has(key) ? [] : optionsOf(child, under, `${path}.${key}`);
    return [`${path}.${key}`, ...inner];
  });
  const items = values?.flatMap((value) => (isContainer(value) ? Object.values(value) : []));
  const inItems = itemSchemas(schema).flatMap((item) => optionsOf(item, items, `${path}.*`));
  return [...choices.map((choice) => `${path}=${choice}`), ...keys, ...inItems];
}

function isContainer(value) {
  return typeof value === "object" && value !== null;
}

/** Puts the expected number in place of one that is close enough, so that a diff shows the rest. */
function snapped(rows, golden) {
  return rows.map(
    (cells, row) =>
      cells?.map((cell, column) => {
        const expected = golden.rows[row]?.[column];
        const areNumbers = typeof cell === "number" && typeof expected === "number";
        const allowed = golden.tolerance * Math.max(1, Math.abs(expected));
        return areNumbers && Math.abs(cell - expected) <= allowed ? expected : cell;
      }) ?? null,
  );
}

describe.each([
  { registry: transforms, cases: rowWiseCases, run: runRowWise },
  { registry: stepsAcrossRows, cases: crossRowCases, run: (one) => runCrossRow(one, write) },
])("every $registry.kind", ({ registry, cases, run }) => {
  test("that has a case exists", () => {
    expect(cases.filter(({ name }) => !registry.names.includes(name))).toEqual([]);
  });

  describe.each(registry.entries)("$name", (entry) => {
    const own = cases.filter(({ name }) => name === entry.name);

    test("has cases that use every option and every fixed choice", () => {
      expect(own, "add cases in test/oracles/transforms").not.toHaveLength(0);
      const values = own.flatMap(({ options }) => [options, entry.options.parse(options)]);
      const used = optionsOf(entry.options, values);
      expect(optionsOf(entry.options).filter((option) => !used.includes(option))).toEqual([]);
    });

    test.each(own)("matches its peer with $options", async (golden) => {
      const { columns, types, rows, rejected } = golden;
      const actual = await run(golden);
      const expected = { columns, types, rows, rejected };
      expect({ ...actual, rows: snapped(actual.rows, golden) }).toEqual(expected);
    });

    async function mattersIn(golden, key) {
      const { [key]: given, ...options } = golden.options;
      if (given === undefined) {
        return false;
      }
      if (!entry.options.safeParse(options).success) {
        return true;
      }
      const without = await run({ ...golden, options }).catch((error) => {
        expect(error).toBeInstanceOf(LatheError);
      });
      return !isDeepStrictEqual(without, await run(golden));
    }

    const keys = namedKeys(entry.options).map(([key]) => key);
    test.each(keys.filter((key) => !ONLY_WARNS.has(key)))("%s is no dead key", async (key) => {
      let matters = false;
      for (const golden of own) {
        matters ||= await mattersIn(golden, key);
      }
      expect(matters, "add a case whose result changes without this key").toBe(true);
    });
  });
});

describe.each(rowWiseCases)("$name with $options", ({ name, options, fit, later, schema }) => {
  const fitIn = (batchSize) => fitOnText(fit, [{ [name]: options }], { schema, batchSize });

  test("depends on no other row, no batch size and no column beyond its sources", async () => {
    const [fitted, raw] = [await fitIn(undefined), await read(later)];
    const [step] = fitted.steps;
    const { rows, table } = applyTo(raw, fitted);

    const alone = range(raw.rowCount).map((row) => applyTo(selectRows(raw, [row]), fitted).rows[0]);
    expect(alone).toEqual(rows);
    expect(applyTo(selectRows(raw, []), fitted).rows).toEqual([]);

    for (const batchSize of step.entry.learn === undefined ? [] : [1, 3]) {
      expect((await fitIn(batchSize)).steps[0].state).toEqual(step.state);
    }

    const stored = JSON.parse(JSON.stringify({ options: step.options, state: step.state }));
    const chosen = transforms.resolve({ [name]: stored.options });
    const loaded = planStep(chosen, step.entry.state.parse(stored.state), step.before, []);
    expect(loaded.fields).toEqual(step.fields);
    expect(applyTo(raw, { ...fitted, steps: [loaded] }).rows).toEqual(rows);

    for (const [position, blanked] of raw.names.entries()) {
      const cells = raw.cells.with(position, Array(raw.rowCount).fill(""));
      const without = applyTo({ ...raw, cells }, fitted).table;
      for (const field of step.fields.filter(({ sources }) => !sources.includes(blanked))) {
        expect(without.get(field.name), `${field.name} reads ${blanked}`).toEqual(
          table.get(field.name),
        );
      }
    }
  });
});
