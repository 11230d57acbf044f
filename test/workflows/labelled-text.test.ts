import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { check, evaluate, loadModel, train } from "../../src/index.js";
import { bytesOf, csv, linesOf, predictText, recordsOf, refusal, workspace } from "./harness.js";

const { path, write, trainOn } = workspace();

const TOPICS = { sea: ["boat", "wave", "café"], rail: ["train", "track", "signal"] };
const sentence = (topic, row) => `Today we saw the ${TOPICS[topic][row % 3]} again, number ${row}`;
const codes = ({ warnings }) => warnings.map(({ code }) => code);

function folderOf(files) {
  const folder = path("texts");
  for (const [name, content] of files) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

const filesOf = (topic) => linesOf(15, (row) => [`${topic}/${row}.txt`, sentence(topic, row)]);
const NOTES = [
  ["README.TXT", "About"],
  ["notes.txt", "To do"],
  ["sea/.DS_Store", "\0"],
];
const folder = folderOf([...filesOf("sea"), ...filesOf("rail"), ...NOTES]);

test("a folder for each label needs no config, and evaluate agrees with predict", async () => {
  const trained = await train({ source: folder, out: path("model.zip") });
  const { model } = trained;
  expect(trained).toMatchObject({ task: "classification", rows: { read: 30 } });
  expect(codes(trained)).toContain("unlabelled-file");
  const scores = { classes: ["rail", "sea"], rows: 30, metrics: { accuracy: 1 } };
  expect(await evaluate({ model, data: folder })).toMatchObject(scores);
  expect((await evaluate({ model, data: join(folder, "sea") })).confusion).toEqual([
    [0, 0],
    [0, 15],
  ]);

  const rows = recordsOf((await predictText(model, "", { data: folder, keep: ["label"] })).text);
  expect(rows.filter((row) => row.prediction === row.label)).toHaveLength(30);
  const loaded = await loadModel(model);
  const [alone] = (await loaded.predict([{ text: sentence("rail", 0) }])).predictions;
  expect(rows[0].file).toBe(join(folder, "rail/0.txt"));
  expect(alone.probabilities.sea).toBe(Number(rows[0]["probability[sea]"]));

  const table = write("later.csv", "text,label\nthe boat,sea\nthe train,sea\n");
  expect((await evaluate({ model, data: table })).metrics.accuracy).toBe(0.5);
  const unknown = folderOf([["air/1.txt", "a plane"]]);
  expect((await refusal(evaluate({ model, data: unknown }))).message).toMatch(/1\.txt.*"air"/);
});

test("labelled files give the same zip at any thread count, wherever they lie", async () => {
  const moved = folderOf([...filesOf("rail"), ...filesOf("sea")]);
  const set = ["name=topics"];
  const one = await train({ source: folder, out: path("a.zip"), set, threads: 1 });
  const other = await train({ source: moved, out: path("b.zip"), set, threads: 3 });
  expect(bytesOf(one.model).equals(bytesOf(other.model))).toBe(true);
});

test("a file for each label gives an example a line, and empty or unknown text gets a row", async () => {
  const files = Object.keys(TOPICS).map((topic) => {
    const lines = linesOf(15, (row) => sentence(topic, row));
    return [`trips.${topic}`, Buffer.from(lines.join("\r\n"), "latin1")];
  });
  const { model, rows } = await train({ source: folderOf(files), out: path("model.zip") });
  expect(rows.read).toBe(30);
  const predicted = await predictText(model, "the café\n\n!!\nzzqx\n");
  const records = recordsOf(predicted.text);
  expect(records[0]).toMatchObject({ text: "the café", prediction: "sea" });
  expect(records.map((row) => Number(row["probability[sea]"]) >= 0)).toEqual(Array(4).fill(true));
  expect(predicted.warnings).toContainEqual({
    code: "empty-document",
    message: "found no known word in 3 texts",
  });
});

test.each(["training.batchSize=8", "training.optimizer=sgd"])(
  "%s alone keeps the validation split and early stopping",
  async (setting) => {
    const lines = linesOf(100, (row) => `"${sentence("sea", row)}",${row % 2 ? "yes" : "no"}`);
    const source = write("notes.csv", csv("note,y", lines));
    const { config, rows } = await check({
      source,
      target: "y",
      set: ["text.column=note", setting],
    });
    expect(rows.validation).toBeGreaterThan(0);
    expect(config.training.earlyStopping).toBeDefined();
  },
);

test("text with one label is refused", async () => {
  const set = ["text.labels=folder"];
  const error = await refusal(train({ source: join(folder, "sea"), out: path("a.zip"), set }));
  expect(error.code).toBe("missing-target");
});

test("a column of prose is used with no config, and one of names is not", async () => {
  const lines = linesOf(60, (row) => {
    const topic = row % 2 ? "sea" : "rail";
    return `"Smith${row}, Mr. John Paul",${row % 7},"${sentence(topic, row)}",${topic}`;
  });
  const set = ["data.split.test=0.2", "preset=fast"];
  const { model, metrics, warnings } = await trainOn(csv("name,n,note,y", lines), { set });
  expect(metrics.accuracy).toBe(1);
  const leftOut = warnings.filter(({ code }) => code === "identifier-column");
  expect(leftOut.map(({ message }) => message.split('"')[1])).toEqual(["name"]);

  const predicted = await predictText(model, "n,note\n1,\n1,!!\n1,zzqx\n");
  expect(new Set(predicted.text.trim().split("\n").slice(1)).size).toBe(1);
  expect(recordsOf(predicted.text)).toHaveLength(3);
  expect(codes(predicted)).toContain("empty-document");
});

test.each([true, false])(
  "bagOfWords warns of an empty cell if warnIfEmpty is %s",
  async (warns) => {
    const lines = linesOf(40, (row) => (row % 2 ? "red boat,a" : "blue train,b"));
    const step = `{bagOfWords: {columns: [note], warnIfEmpty: ${warns}}}`;
    const set = [`transforms=[${step}]`, "schema.note=string", "training.epochs=1"];
    const { model } = await trainOn(csv("note,y", lines), { set });
    const predicted = await predictText(model, "note\nzzqx\n");
    expect(codes(predicted).includes("empty-document")).toBe(warns);
  },
);
