import { beforeAll, describe, expect, test } from "vitest";
import { evaluate, exportModel, inspect, train } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import {
  asClass,
  COLUMNS,
  csv,
  linesOf,
  predictText,
  recordsOf,
  refusal,
  sampleLines,
  workspace,
} from "./harness.js";

const { path, write, trainOn } = workspace();
const training = (epochs) =>
  `training={epochs: ${epochs}, batchSize: 16, optimizer: {adam: {learningRate: 0.01}}}`;

/** Exports an encoder, and checks it against `predict --layer`. */
async function expectEncoder(model, text, layer, request = { layer }) {
  const out = path("encoder.zip");
  await exportModel({ model, format: "encoder", out, ...request });
  const expected = (await predictText(model, text, { layer })).text;
  expect(expected).toContain(`${layer}[0]`);
  expect((await predictText(out, text)).text).toBe(expected);
  return out;
}

describe("an autoencoder of characters", () => {
  const strings = linesOf(1000, (row) => (row + 5).toString(5).replace(/./g, (at) => "abcde"[at]));
  const heldOut = strings.filter((_, row) => row % 7 === 3);
  const later = `${heldOut.join("\n")}\n`;
  let model = "";
  beforeAll(async () => {
    const learnt = strings.filter((text) => !heldOut.includes(text));
    ({ model } = await train({
      source: write("strings.txt", learnt.join("\n")),
      task: "autoencoder",
      out: path("model.zip"),
      set: ["text.tokenizer=characters", training(15)],
    }));
  });

  test("reconstructs strings that it never saw", async () => {
    const rows = recordsOf((await predictText(model, later)).text);
    const whole = rows.filter(({ text, reconstruction }) => text === reconstruction).length;
    expect(whole / heldOut.length).toBeGreaterThan(0.9);
    const { metrics } = await evaluate({ model, data: write("later.txt", later) });
    expect(metrics.exactMatch).toBe(whole / heldOut.length);
  });

  test("answers an empty string, and flags unseen characters", async () => {
    const { text, warnings } = await predictText(model, "\nbxyc\n");
    const [empty, strange] = recordsOf(text);
    expect(empty).toMatchObject({ reconstruction: "", accuracy: "1" });
    expect(strange.anomaly).toBe("1");
    expect(strange.reconstruction).toMatch(/^[a-e]{4}$/);
    expect(warnings.map(({ code }) => code)).toEqual(["unknown-token", "empty-document"]);
  });

  test("has an encoder with the code's vectors and none of the decoder's weights", async () => {
    const encoder = await expectEncoder(model, later, "code", {});
    const owners = [...(await loadModel(encoder)).weights.keys()].map((name) => name.split(".")[0]);
    expect(new Set(owners)).toEqual(new Set(["embedding1", "code"]));
    expect((await inspect({ model: encoder })).task).toBe("encoder");
    const data = write("later.txt", later);
    expect((await refusal(evaluate({ model: encoder, data }))).code).toBe("wrong-task");
    expect((await refusal(train({ source: data, from: encoder }))).code).toBe("wrong-task");
  });

  test("can be cut at a layer with a row for each step", async () => {
    const encoder = await expectEncoder(model, "ab\n\n", "embedding1");
    const rows = recordsOf((await predictText(encoder, "ab\n\n")).text);
    expect(rows.map(({ line, step, token }) => `${line}.${step} ${token}`)).toEqual([
      "1.1 a",
      "1.2 b",
      "1.3 <boundary>",
      "2.1 <boundary>",
    ]);
  });
});

test("an autoencoder of series flags a shape that it never saw", async () => {
  const stepsOf = (id, value) =>
    linesOf(5 + (id % 4), (step) => `s${id},${step},${value(step) + (id % 11) / 10}`);
  const ramps = linesOf(120, (id) => stepsOf(id, (step) => step / 4)).flat();
  const { model } = await train({
    source: write("series.csv", csv("id,t,v", ramps)),
    task: "autoencoder",
    out: path("model.zip"),
    set: ["data.sequence={by: id, orderBy: t}", training(20)],
  });
  const later = csv("id,t,v", [
    ...stepsOf(203, (step) => step / 4),
    ...stepsOf(207, (step) => 1.5 * (step % 2)),
  ]);
  const [ramp, zigzag] = recordsOf((await predictText(model, later)).text);
  expect(zigzag.anomaly).toBe("1");
  expect(zigzag.score / ramp.score).toBeGreaterThan(10);
  await expectEncoder(model, later, "code", {});
});

test("any model can be cut, also on a branch that reads one of its inputs", async () => {
  const text = csv(COLUMNS, sampleLines(60, asClass));
  const layers = [
    { dense: { name: "left", inputs: ["first"], units: 3 } },
    { batchNorm: { name: "normal" } },
    { merge: { inputs: ["normal", "left", "rest"] } },
  ];
  const { model } = await trainOn(text, {
    set: [
      "inputs={first: [a], rest: [b]}",
      `network.layers=${JSON.stringify(layers)}`,
      training(2),
    ],
  });
  await expectEncoder(model, text, "normal");

  const out = path("out.zip");
  const refused = {
    "bad-usage": { format: "encoder", out },
    "unknown-layer": { format: "encoder", out, layer: "lfet" },
    "output-is-input": { format: "encoder", out: model, layer: "left" },
    "no-vocabulary": { format: "vocabulary", out },
    "dead-key": { format: "vocabulary", out, layer: "left" },
    "unknown-name": { format: "encodr", out },
  };
  for (const [code, request] of Object.entries(refused)) {
    expect((await refusal(exportModel({ model, ...request }))).code).toBe(code);
  }
});
