// Every transform and normalizer: the network's inputs, from ONNX and from the pipeline.

import { TIME_PARTS } from "../../../src/data/expressions/calendar.js";
import { DataLog } from "../../../src/data/log.js";
import { normalizers } from "../../../src/data/normalizers/index.js";
import { parseTable } from "../../../src/data/schema/parse.js";
import { openTokenizing } from "../../../src/data/text/tokenizing.js";
import { transforms } from "../../../src/data/transforms/index.js";
import { addPipeline } from "../../../src/interop/to-onnx/table/pipeline.js";
import { fitOn, generate, read } from "../../data/helpers.js";
import { spread } from "../../workflows/harness.js";
import { built, type Case, paddedLists } from "./case.js";

const HEADER = "a,b,n,count,kind,size,when,note,y";
const WORDS = ["late", "Parcel", "broken", "thanks", "refund", "box", "blå"];
const DAY = 86_400_000;

/** Later rows go beyond the training rows, in numbers, categories and words. */
function rowOf(row, isLater) {
  const gap = (step, cell) => (row % step === 1 ? "" : cell);
  const reach = isLater ? 14 : 10;
  const kinds = ["red", "green", "red", "grün", ...(isLater ? ["pink"] : [])];
  const words = [1, 2, 3, 1].map((step) => WORDS[(row * step) % (isLater ? 7 : 6)]);
  const day = isLater ? 365.25 * (row - 140) + (row % 2 ? 60 : 0) + (row % 7) - 3 : row * 37.3;
  return [
    gap(7, ((spread(row, 37) - 0.5) * reach).toFixed(1)),
    (0.1 + spread(row, 53) * 0.8).toFixed(2),
    gap(9, row % 4),
    (row * row) % 17,
    gap(11, kinds[row % kinds.length]),
    gap(13, ["S", "M", "Extra L"][row % 3]),
    gap(17, new Date(Math.round(day * DAY) + row * 61_001).toISOString()),
    gap(19, words.slice(row % 3).join(" ")),
    row % 2,
  ].join(",");
}

export const mixedTable = (rows, isLater = false) =>
  generate(HEADER, rows, (row) => rowOf(row, isLater));

const SCHEMA = {
  count: { type: "integer", nullable: false },
  kind: "categorical",
  size: { states: ["S", "M", "Extra L"] },
  note: "string",
};

/** Clean cells by column, and token lists for the columns of free text. */
export function feedsOf(pipeline, raw) {
  const { table } = parseTable(raw, pipeline.sourceFields);
  const feeds = new Map(
    [...table].map(([name, column]) => [name, Array.from(column, (cell) => cell ?? "")]),
  );
  for (const { options } of pipeline.steps.filter(({ options }) => options.tokens)) {
    for (const name of options.columns) {
      feeds.set(
        name,
        paddedLists(
          feeds.get(name).map((text) => openTokenizing(options.tokens).split(text)),
          "",
        ),
      );
    }
  }
  return Object.fromEntries(feeds);
}

const on = (column, options = {}) => ({ columns: [column], ...options });
const each = (name, ...variants) => variants.map((options) => [{ [name]: options }]);
const OPERATIONS =
  "add subtract multiply divide quotient modulus reverseSubtract reverseDivide reverseQuotient min max";
const FUNCTIONS = "sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh";
const EXPRESSIONS = [
  "-a + b * 2 - count / n + count % 3",
  "a > 0 and n != 2 ? sqrt(a) : coalesce(n, log1p(b), 1)",
  "not (a <= 1 or n == 0) ? pow(b, a) : clip(round(a / 3, 1), -1, min(n, 2))",
  "(n in [1, 3]) + (count not in [0]) + isMissing(a) + expm1(b) + max(a < b, a >= 2)",
  '(kind == "red") + (size not in ["S"]) + floor(log2(count))',
  'isMissing(kind) or "pink" != kind',
];

const USES = {
  addConstant: each("addConstant", { into: "c", value: 2 }, { into: "c", value: "x" }),
  addTime: each(
    "addTime",
    { column: "when", amount: 2, unit: "weeks" },
    { column: "when", amount: -3, unit: "hours" },
  ),
  append: each("append", on("size", { text: "!" })),
  bagOfWords: each("bagOfWords", on("note"), on("note", { binary: true })),
  bin: each("bin", on("a", { quantiles: 5 }), on("n", { edges: [1, 3], labels: ["x", "y", "z"] })),
  clip: each("clip", on("a", { min: -1 }), on("a", { min: 0, max: 2 })),
  combineColumns: each(
    "combineColumns",
    ...["subtract", "max"].map((op) => ({ columns: ["b", "a", "n"], op, into: "c" })),
  ),
  convert: each(
    "convert",
    on("n", { to: "categorical" }),
    on("n", { to: "double" }),
    on("kind", { to: "string" }),
  ),
  copyWhere: each("copyWhere", { column: "a", from: "b", where: "n > 1" }),
  derive: each("derive", ...EXPRESSIONS.map((expression) => ({ name: "c", expression }))),
  duplicateColumns: each("duplicateColumns", { a: "c", kind: "d" }),
  fromInteger: each("fromInteger", on("n", { states: ["p", "q", "r", "s"] })),
  fromOneHot: [
    [{ oneHot: ["kind"] }, { fromOneHot: { columns: ["kind[red]", "kind[green]"], into: "c" } }],
  ],
  groupRare: each("groupRare", on("kind", { top: 2 })),
  impute: each(
    "impute",
    { columns: ["a", "kind"], indicator: true },
    on("kind", { value: "none" }),
  ),
  keepColumns: each("keepColumns", ["b", "kind"]),
  log: each("log", on("b"), on("count", { base: 2, offset: 1 })),
  lowerCase: each("lowerCase", ["size"]),
  mapValues: each(
    "mapValues",
    on("kind", { values: { red: "green", pink: "grün" } }),
    on("kind", { values: { red: 2, green: null }, default: 7 }),
  ),
  markMissing: each("markMissing", ["a"]),
  math: each(
    "math",
    ...OPERATIONS.split(" ").map((op) =>
      on(op.startsWith("reverse") ? "b" : "a", { op, value: 1.5 }),
    ),
  ),
  mathFunction: each(
    "mathFunction",
    ...FUNCTIONS.split(" ").map((name) => on("b", { function: name })),
    ...["abs", "ceil", "floor", "round", "sign", "trunc"].map((name) =>
      on("a", { function: name }),
    ),
  ),
  oneHot: each("oneHot", ["kind", "size"]),
  pca: each("pca", { columns: ["a", "b", "count"], components: 2 }),
  removeColumns: each("removeColumns", ["a"]),
  removeWhitespace: each("removeWhitespace", ["size"]),
  renameColumns: each("renameColumns", { a: "b", b: "a" }),
  reorderColumns: each("reorderColumns", ["n", "a"]),
  replace: each("replace", on("size", { pattern: "^[SM]", with: "small" })),
  replaceWhere: each(
    "replaceWhere",
    { column: "a", where: "n > 1", value: null },
    { column: "a", where: "a < 0", value: 1, otherwise: 2 },
  ),
  tfIdf: each("tfIdf", on("note"), on("note", { sublinear: true })),
  timeParts: each(
    "timeParts",
    ...["UTC", "UTC-5"].map((zone) => ({ column: "when", parts: [...TIME_PARTS], zone })),
  ),
  toInteger: each("toInteger", ["kind"]),
  trim: each("trim", ["size"]),
  upperCase: each("upperCase", ["size"]),
};

const REFUSED = {
  concatenate: [{ concatenate: { columns: ["kind", "size"], into: "c" } }],
  formatTime: [{ formatTime: { column: "when", format: "yyyy" } }],
  hash: [{ hash: on("kind", { buckets: 4 }) }],
  hashWords: [{ hashWords: on("note", { buckets: 4 }) }],
  parseTime: [{ formatTime: { column: "when" } }, { parseTime: { column: "when" } }],
};

async function jobsFor(options) {
  const { pipeline } = await fitOn(mixedTable(60), { schema: SCHEMA, ...options });
  const raw = await read(mixedTable(300, true));
  const { inputs, problems } = pipeline.encode(raw, new DataLog());
  const fill = (onnx) => {
    const encoded = addPipeline(onnx, pipeline, { axes: ["batch"] });
    for (const { name, features } of pipeline.inputs) {
      onnx.output(name, encoded.get(name), ["batch", features.length]);
    }
  };
  return built(fill, problems.size === 0 && feedsOf(pipeline, raw), Object.fromEntries(inputs));
}

async function jobsForEach(uses) {
  const results = [];
  for (const steps of uses) {
    results.push(await jobsFor({ transforms: steps }));
  }
  return results.find((one) => "refused" in one) ?? results.flat();
}

export const tableCases: Case[] = [
  ...transforms.names.map((name) => ({
    title: `the transform ${name}`,
    refused: name in REFUSED ? new RegExp(`the transform ${name}\\b`) : undefined,
    prepare: () => jobsForEach(USES[name] ?? [REFUSED[name]]),
  })),
  ...normalizers.names.map((normalizer) => ({
    title: `the normalizer ${normalizer}`,
    prepare: () => jobsFor({ normalizer }),
  })),
];
