// The cases come from test/oracles/datavec, which runs them in DataVec 1.0.0-M2.1.

import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readPipelineFile } from "../../src/config/pipeline-file.js";
import { DataLog } from "../../src/data/log.js";
import { prepareOptions, prepareRows } from "../../src/data/prepare/index.js";
import { openTable } from "../../src/data/readers/index.js";
import { schemaOptions } from "../../src/data/schema/field.js";
import { parseTable } from "../../src/data/schema/parse.js";
import { applySteps, fitSteps, inputFields } from "../../src/data/steps.js";
import { importDataVec, isDataVec } from "../../src/interop/datavec/index.js";
import { workspace } from "../workflows/harness.js";

const { write } = workspace();
const goldens = JSON.parse(readFileSync(new URL("../fixtures/datavec.json", import.meta.url)));
const goldenNamed = (name) => goldens.find((golden) => golden.name === name);

function rowsOf(table, rowCount) {
  const cellsAt = (row) => Array.from(table.values(), (column) => column[row]);
  return Array.from({ length: rowCount }, (_, row) => cellsAt(row));
}

async function run({ process, input }) {
  const imported = importDataVec(process);
  const lines = [process.initialSchema.columns.map(({ name }) => name), ...input];
  const path = write("input.tsv", lines.map((cells) => `${cells.join("\t")}\n`).join(""));
  const log = new DataLog();
  const schema = schemaOptions.parse(imported.schema);
  const steps = prepareOptions.parse(imported.prepare);
  const { stream, stages } = await prepareRows(await openTable({ path }, log), steps, {
    schema,
    log,
  });
  const fields = stages.at(-1)?.fields ?? stream.names.map((name) => ({ name, ...schema[name] }));
  const batches = [];
  for await (const raw of stream.batches) {
    batches.push({ raw, ...parseTable(raw, fields) });
  }
  const start = inputFields(fields, []);
  const fitted = await fitSteps(imported.transforms, start, { batches: () => batches }, [], log);
  const rows = batches.flatMap((one) => rowsOf(applySteps(fitted, one, log), one.raw.rowCount));
  const problems = batches.flatMap((one) => [...one.problems.values()]);
  return { fields: fitted.at(-1)?.fields ?? fields, rows, problems };
}

function expectedCell(cell, type) {
  if (type === "String" || type === "Categorical") {
    return cell === "" ? null : cell;
  }
  return type === "Double" ? expect.closeTo(Number(cell), 12) : Number(cell);
}

/** 1.0.0-alpha wraps each object in its class's short name. */
function inAlphaForm(value) {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    return Array.isArray(value) ? value.map(inAlphaForm) : value;
  }
  const { "@class": name, ...fields } = value;
  const inner = Object.entries(fields).map(([key, field]) => [key, inAlphaForm(field)]);
  const object = Object.fromEntries(inner);
  const short = name?.replace(/^.*\.|MetaData$/g, "");
  return short === undefined ? object : { [short]: object };
}

describe.each(goldens)("$name", (golden) => {
  test("gives DataVec's columns and rows", async () => {
    const { fields, rows, problems } = await run(golden);
    // DataVec gives groups and sequences in no fixed order. Their key is the first column.
    const hasGroups = golden.name === "reduce" || golden.names[0].includes("user");
    const byKey = ([left], [right]) => left.localeCompare(right);
    const isRepeated = (name, column) => golden.names.includes(name, column + 1);
    const names = golden.names.map((name, column) =>
      isRepeated(name, column) ? `${name}_` : name,
    );
    const expected = (hasGroups ? golden.output.toSorted(byKey) : golden.output).map((cells) =>
      cells.map((cell, column) => expectedCell(cell, golden.types[column])),
    );
    const wholeAsLong = (type) => type.toLowerCase().replace("integer", "long");
    expect(problems).toEqual([]);
    expect(fields.map(({ name }) => name)).toEqual(names);
    expect(fields.map(({ type }) => wholeAsLong(type))).toEqual(golden.types.map(wholeAsLong));
    expect(rows).toEqual(expected);
  });

  test("gives the same rows when every step stands before a filter", async () => {
    const never = {
      BooleanCondition: { type: "NOT", conditions: [{ TrivialColumnCondition: {} }] },
    };
    const keepAll = { filter: { ConditionFilter: { condition: never } } };
    const process = { ...golden.process, actionList: [...golden.process.actionList, keepAll] };
    expect((await run({ ...golden, process })).rows).toEqual((await run(golden)).rows);
  });

  test("imports alike in the form of 1.0.0-alpha", () => {
    expect(importDataVec(inAlphaForm(golden.process))).toEqual(importDataVec(golden.process));
  });
});

test("YAML's tags name the classes", async () => {
  const [{ yaml, process }] = goldens;
  expect(yaml).toContain("!<org.datavec");
  const { overrides } = await readPipelineFile(write("process.yaml", yaml));
  const { schema, transforms } = importDataVec(process);
  expect(overrides.map(({ value }) => value)).toEqual([schema, transforms]);
});

test("a config is no DataVec process", () => {
  expect([goldens[0].process, { transforms: [] }, null].map(isDataVec)).toEqual([
    true,
    false,
    false,
  ]);
});

test("only the steps after the last filter are transforms", () => {
  const { prepare, transforms } = importDataVec(goldenNamed("a filter sees earlier steps").process);
  expect(prepare[0].derive.expression).toBe("`unit price` * 2");
  expect(transforms[0].derive.expression).toBe("count + 1");
});

test("limits that no step tests become the schema's", () => {
  const { initialSchema } = goldenNamed("invalid rows").process;
  const { schema } = importDataVec({ initialSchema, actionList: [] });
  expect(schema.age).toEqual({ type: "integer", min: 0, max: 120 });
  expect(schema.size.states).toEqual(["S", "M"]);
  const pattern = new RegExp(schemaOptions.parse(schema).code.pattern, "u");
  expect(["ab", "a", "abcd", "a1"].filter((code) => pattern.test(code))).toEqual(["ab"]);
});

describe("refusals", () => {
  const { initialSchema } = goldens[0].process;
  const transform = (name, fields = {}) => ({ transform: { [name]: fields } });
  const filter = (condition) => ({ filter: { ConditionFilter: { condition } } });
  const sequences = goldenNamed("to and from sequences").process.actionList[0];
  const regex = (source) => ({ StringRegexColumnCondition: { columnName: "note", regex: source } });

  test.each([
    [
      [transform("PivotTransform"), { sequenceSplit: { SplitMaxLengthSequence: {} } }],
      "actionList[0] (PivotTransform), actionList[1] (SplitMaxLengthSequence)",
    ],
    [[{ transform: { "@class": "com.example.ConvertToString" } }], "com.example.ConvertToString"],
    [[filter({ SequenceLengthCondition: { op: "InSet" } })], "with InSet has no counterpart"],
    [[sequences, filter(regex("a"))], "actionList[1] (ConditionFilter): on whole sequences"],
    [[filter(regex("\\p{Alpha}"))], "syntax that only Java has"],
    [[filter(regex("a++"))], "syntax that only Java has"],
    [[transform("ConvertToString", { columnName: "nope" })], 'no column named "nope"'],
    [[transform("ConvertToString")], '(ConvertToString): "columnName"'],
    [
      [
        transform("StringToTimeTransform", {
          columnName: "note",
          timeFormat: "G",
          timeZone: "UTC",
        }),
      ],
      '"G" in the time format',
    ],
    [[{}], "actionList[0]: an action must hold exactly one step"],
  ])("%#", (actionList, message) => {
    expect(() => importDataVec({ initialSchema, actionList }, "steps.json")).toThrow(message);
  });
});
