import { Readable } from "node:stream";
import { beforeAll, describe, expect, test } from "vitest";
import { evaluate } from "../../src/index.js";
import { predictText, recordsOf, refusal, workspace } from "./harness.js";
import { CLEAN, RESAVED, ROWS, WITH_PERCENT } from "./resaved-csv.js";

const { trainOn } = workspace();

const set = [
  "training.epochs=2",
  "training.checkpoint.enabled=false",
  "transforms=[{ timeParts: { column: joined, parts: [day, month] } }]",
];
const keep = ["CustomerId"];
let clean: Awaited<ReturnType<typeof trainOn>>;
let expected: string;

beforeAll(async () => {
  clean = await trainOn(CLEAN, { set });
  expected = (await predictText(clean.model, CLEAN, { keep })).text;
});

test("the clean file keeps its long ids, and its rows get different predictions", () => {
  const records = recordsOf(expected);
  expect(records.map((row) => row.CustomerId)).toEqual(ROWS.map((row) => row.CustomerId));
  expect(new Set(records.map((row) => row["probability[stays]"])).size).toBe(ROWS.length);
});

describe.each(Object.entries(RESAVED))("a file with %s", (_name, content) => {
  test("trains to the clean file's weights, and that model reads the clean file", async () => {
    const trained = await trainOn(content, { set });
    expect(trained.weightsSha256).toBe(clean.weightsSha256);
    expect((await predictText(trained.model, CLEAN, { keep })).text).toBe(expected);
  });

  test("gets the clean file's predictions", async () => {
    expect((await predictText(clean.model, content, { keep })).text).toBe(expected);
  });
});

test("percentages train as fractions, and are asked about when training had none", async () => {
  expect((await trainOn(WITH_PERCENT, { set })).weightsSha256).toBe(clean.weightsSha256);
  const error = await refusal(predictText(clean.model, WITH_PERCENT));
  expect(error.hint).toContain("--set schema.share.percent=points");
  const settled = { keep, set: ["schema.share.percent=fraction"] };
  expect((await predictText(clean.model, WITH_PERCENT, settled)).text).toBe(expected);
});

test("evaluate takes a file in capitals as the clean one", async () => {
  const score = (text) => evaluate({ model: clean.model, data: "-", stdin: Readable.from([text]) });
  expect((await score(CLEAN.toUpperCase())).metrics).toEqual((await score(CLEAN)).metrics);
});
