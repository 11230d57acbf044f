import { join } from "node:path";
import { expect, test } from "vitest";
import { ConfigError, train } from "../../src/index.js";
import { classification } from "../../src/tasks/classification.js";
import { sequences } from "../../src/tasks/sequences/index.js";
import { csv, linesOf, refusal, spread, workspace } from "../workflows/harness.js";
import { writeTree } from "../workflows/pictures.js";
import { LABELS, longTable, sampleSeries } from "../workflows/series.js";
import { configKeys } from "./config-keys.js";
import { outcomesOf } from "./outcomes.js";

const { path, write } = workspace();

const series = sampleSeries(12, LABELS.classPerSeries);
const others = write("others.csv", longTable(series.slice(0, 7)));
const spoilt = write("spoilt.csv", longTable([...series, ["s0,late,1,red,north,yes"]]));
const wide = write("wide.csv", linesOf(6, (row) => `${row % 2},${row}.5,${row % 3}\n`).join(""));

const filesOf = (folder, content) =>
  linesOf(6, (index) => [`${folder}/${index}.csv`, content(index)]);
const values = (index) =>
  csv(
    "a",
    linesOf(3, (step) => spread(index * 3 + step, 37)),
  );
const folder = writeTree(
  path("files"),
  Object.fromEntries([
    ...filesOf("values", values),
    ...filesOf("pairs", (index) => `${index % 2}\n`),
    ...filesOf("thirds", (index) => `${index % 3}\n`),
    ...linesOf(6, (index) => [`classes/${index % 3}/${index}.csv`, values(index)]),
    ["values/9.txt", values(9)],
    ["pairs/9.txt", "1\n"],
    [
      "labels.csv",
      csv(
        "up,down,y",
        linesOf(6, (row) => `${row},${5 - row},${Math.min(row, 1)}`),
      ),
    ],
  ]),
);
const at = (name) => join(folder, name);
const onFiles = (labels) => [
  `data.path=${at("values/*.csv")}`,
  `data.sequence={layout: files, labels: {${labels}}}`,
];
const paired = onFiles(`path: ${at("pairs/*.csv")}`);
const rewritten = onFiles("rewrite: {search: values, replace: pairs}");
const numbered = [
  ...rewritten,
  `data.path=${at("values/%d.csv")}`,
  "data.numbers={from: 0, to: 5}",
];
const heldOut = "data.split.test=0.3";
const LABEL = "data.sequence.labels";

/** For each key: a change to it, and then the settings that both sides of the trial share. */
const trials = {
  "data.path": [`data.path=${others}`],
  "data.extensions": [
    "data.extensions=[txt, csv]",
    ...rewritten,
    `data.path=${at("values")}`,
    "data.extensions=[csv]",
  ],
  "data.numbers.from": ["data.numbers.from=1", ...numbered],
  "data.numbers.to": ["data.numbers.to=4", ...numbered],
  "data.sequence.layout": [
    "data.sequence.layout=steps",
    `data.path=${write("rows.csv", "a,b,y\n1,2,no\n2,5,yes\n")}`,
    "data.sequence={layout: rows}",
  ],
  "data.sequence.by": ["data.sequence.by=[id, colour]"],
  "data.sequence.orderBy": ["data.sequence.orderBy=a"],
  "data.sequence.static": ["data.sequence.static=[site]"],
  [`${LABEL}.per`]: [`${LABEL}.per=step`],
  [`${LABEL}.align`]: [`${LABEL}.align=end`, ...paired, `${LABEL}.align=start`],
  [`${LABEL}.path`]: [`${LABEL}.path=${at("thirds")}`, ...paired],
  [`${LABEL}.rewrite.search`]: [`${LABEL}.rewrite.search=alues`, ...rewritten],
  [`${LABEL}.rewrite.replace`]: [`${LABEL}.rewrite.replace=thirds`, ...rewritten],
  [`${LABEL}.on`]: [`${LABEL}.on=down`, ...onFiles(`path: ${at("labels.csv")}, on: up`)],
  [`${LABEL}.format`]: [`${LABEL}.format=jsonl`, ...onFiles(`path: ${at("labels.csv")}, on: up`)],
  [`${LABEL}.folder`]: [
    `${LABEL}.folder=true`,
    `data.path=${at("classes")}`,
    "data.sequence={layout: files}",
  ],
  [`${LABEL}.column`]: [
    `${LABEL}.column=last`,
    `data.path=${wide}`,
    "data.sequence={layout: rows, labels: {column: first}}",
  ],
  "data.split.test": [heldOut],
  "data.split.validation": ["data.split.validation=0.3"],
  "data.split.stratify": ["data.split.stratify=false", "data.split.test=0.5"],
  "data.split.group": ["data.split.group=site", heldOut],
  "data.split.time": ["data.split.time=t", heldOut],
  "data.split.byKey": ["data.split.byKey=true", heldOut],
  "data.test.path": [`data.test.path=${others}`],
  "data.test.labels": [
    `data.test.labels=${at("pairs/*.csv")}`,
    ...onFiles(`path: ${at("thirds")}`),
    `data.test={path: "${at("values/*.csv")}", labels: ${at("thirds")}}`,
  ],
  "data.onBadRow": ["data.onBadRow=skip", `data.path=${spoilt}`],
  "data.rejects": [`data.rejects=${path("rejects.csv")}`, `data.path=${spoilt}`],
};

/** The rest of the table's keys, which sequences hand to its code by a way of their own. */
const handedOn = {
  "data.format": ["data.format=jsonl"],
  "data.test.format": ["data.test.format=jsonl", `data.test.path=${others}`],
  schema: ["schema.a=categorical"],
  "schema of the target": ["schema.y={type: categorical, missing: [yes]}"],
  transforms: ["transforms=[{removeColumns: [colour]}]"],
  inputs: ["inputs={all: [t, a]}"],
  normalizer: ["normalizer=none"],
  normalizers: ["normalizers.a=minMax"],
  "data.sequence.steps": ["data.sequence.steps=[{slidingWindow: {size: 2}}]"],
};

const source = write(
  "base.json",
  JSON.stringify({
    data: { path: write("series.csv", longTable(series)), sequence: { by: "id", orderBy: "t" } },
    target: "y",
    training: { epochs: 1 },
  }),
);
const trainWith = (set) => {
  const perStep = set.some((item) => /labels\.(per|align)/.test(item));
  const network = `network.layers=[${perStep ? "" : "globalAveragePool"}]`;
  const small = set.some((item) => item.includes("static")) ? [] : [network];
  return train({ source, set: [...small, ...set], out: path("model.zip") });
};
const outcomeOf = outcomesOf(trainWith);

test("every key of its own has a trial", async () => {
  // The readers' options, and the ways to find files, are those of a table.
  const isShared = /^data\.(format|rewrite|sequence\.steps|test\.(?!path|labels))/;
  const keys = await configKeys(classification, sequences);
  const own = keys.filter((key) => key.startsWith("data.") && !isShared.test(key));
  expect(Object.keys(trials).sort()).toEqual(own.sort());
});

test.each(Object.entries({ ...trials, ...handedOn }))(
  "%s has an effect or is refused",
  async (_, [change, ...common]) => {
    const both = [await outcomeOf(common), await outcomeOf([...common, change])];
    expect(both[1]).not.toEqual(both[0]);
    expect(both.some(({ refused }) => refused === undefined)).toBe(true);
  },
);

test.each([
  [["data.weights=a"]],
  [["data.split.byKey=true"]],
  [[heldOut, "data.split.byKey=true", "data.split.group=site"]],
  [[heldOut, `${LABEL}.per=step`, "data.split.stratify=true"]],
  [[heldOut, "data.split.time=site"]],
  [[heldOut, "data.split.group=sight"]],
  [[`data.test.path=${others}`, heldOut]],
  [[`data.test.path=${others}`, `data.test.labels=${others}`]],
  [["schema.b=double"]],
  [["normalizers.y=minMax"]],
])("%j is refused, naming the flag", async (set) => {
  const error = await refusal(trainWith(set));
  expect(error).toBeInstanceOf(ConfigError);
  expect(error.at.file).toBe(`--set ${set.at(-1)}`);
});
