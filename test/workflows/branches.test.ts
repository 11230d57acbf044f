import { beforeAll, describe, expect, test } from "vitest";
import { check, evaluate, inspect, train } from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { csv, linesOf, predictText, recordsOf, refusal, workspace } from "./harness.js";

const { path, write, trainOn } = workspace();
const source = packagePath("configs", "penguin-branches.yaml");
const data = packagePath("datasets", "penguins.csv");

describe("two inputs and two targets", () => {
  let model = "";
  beforeAll(async () => {
    ({ model } = await train({ source, out: path("model.zip") }));
  });

  test("predict names each output after its target", async () => {
    const header = "island,bill_length_mm,bill_depth_mm,flipper_length_mm,sex";
    const { text } = await predictText(model, csv(header, ["Biscoe,49,15,220,MALE"]));
    const [row] = recordsOf(text);
    expect(Object.keys(row)).toEqual([
      "prediction[species]",
      "probability[species][Adelie]",
      "probability[species][Chinstrap]",
      "probability[species][Gentoo]",
      "prediction[body_mass_g]",
    ]);
    expect(row["prediction[species]"]).toBe("Gentoo");
    expect(Number(row["prediction[body_mass_g]"])).toBeGreaterThan(4800);
  });

  test("a requirement names its target", async () => {
    const require = ["species.accuracy>=0.9", "body_mass_g.rmse<1"];
    const { requirements, targets } = await evaluate({ model, data, require });
    expect(requirements.map(({ passed }) => passed)).toEqual([true, false]);
    expect(targets.map(({ task }) => task)).toEqual(["classification", "regression"]);
    const error = await refusal(evaluate({ model, data, require: ["accuracy>=0.9"] }));
    expect(error.hint).toContain('"species.accuracy"');
  });

  test("inspect shows the inputs and the targets", async () => {
    expect(await inspect({ model })).toMatchObject({
      task: "multiTarget",
      target: ["species", "body_mass_g"],
      inputs: [{ name: "place", encoding: "index", features: ["island"] }, { name: "body" }],
      targets: [{ classes: ["Adelie", "Chinstrap", "Gentoo"] }, { classes: null }],
    });
  });
});

test.each([
  [["network=null"], 2],
  [["network=null", "target=[sex]", "inputs.body=[bill_depth_mm, 'species[Gentoo]']"], 1],
  [
    [
      "network=null",
      "inputs.body=[bill_depth_mm, bill_length_mm]",
      "inputs.place.columns=remaining",
    ],
    2,
  ],
])("the resolved config for %j has its outputs and the same weights", async (changes, outputs) => {
  const set = [...changes, "training.epochs=2"];
  const { config, configYaml } = await check({ source, set });
  expect(config.network.layers.filter((layer) => "output" in layer)).toHaveLength(outputs);
  const first = await train({ source, set, out: path("a.zip") });
  const second = await train({ source: write("c.yaml", configYaml), data, out: path("b.zip") });
  expect(second.weightsSha256).toBe(first.weightsSha256);
});

test.each([
  ["task=regression", "takes one target, not 2"],
  ["target=[species, speceis]", 'no column named "speceis"'],
  ["target=[species, species]", "listed twice"],
  ["perTarget.sex.task=regression", '"sex" is not a target'],
  ["perTarget.species.task=regression", "needs a target of numbers"],
  ["perTarget.body_mass_g.positiveClass=1", "has no effect"],
  ["perTarget.species.positiveClass=Adelie", "has 3 classes"],
  ["inputs.2nd=[sex]", "a name of a letter"],
  ["inputs.body=remainder", 'unknown value "remainder"'],
  ["inputs.place.colums=[sex]", 'unknown key "colums"'],
  ["inputs={}", "at least one input"],
  ["data.weights=species", "is a target"],
  ["data.weights=wieght", 'no column named "wieght"'],
])("--set %s is refused", async (change, words) => {
  const { message } = await refusal(check({ source, set: [change] }));
  expect(message).toContain(`--set ${change}: `);
  expect(message).toContain(words);
});

test("a normalizer that no input uses is refused", async () => {
  const set = ["inputs.body={columns: remaining, normalizer: none}", "normalizer=minMax"];
  expect(await refusal(check({ source, set }))).toMatchObject({ path: ["normalizer"] });
});

describe("row weights", () => {
  const set = ["data.weights=w", "network.layers=[]", "training={epochs: 300, batchSize: 64}"];
  // Each x has both labels, so only the weights can favour one.
  const lines = linesOf(40, (row) => `${row >> 1},${row % 2 ? "9,yes" : "1,no"}`);

  test("move the fit, and are not needed afterwards", async () => {
    const fast = [...set, "training.optimizer.adam.learningRate=0.05"];
    const { model } = await trainOn(csv("x,w,y", lines), { set: fast });
    const [row] = recordsOf((await predictText(model, "x\n10\n")).text);
    expect(Number(row["probability[yes]"])).toBeCloseTo(0.9, 2);
    expect((await inspect({ model })).schema[1]).toMatchObject({ name: "w", role: "weight" });
    const { metrics } = await evaluate({ model, data: write("d.csv", "x,w,y\n1,9,yes\n1,,no\n") });
    expect(metrics.accuracy).toBe(0.5);
  });

  test.each(["-1", "", "NA", "heavy", "1e39"])("%j is refused by line", async (weight) => {
    const text = csv("x,w,y", [...lines, `1,${weight},no`]);
    const error = await refusal(trainOn(text, { set }));
    expect(error).toMatchObject({ code: "bad-weight", at: { line: 42, column: "w" } });
  });

  test("cannot all be 0", async () => {
    const error = await refusal(trainOn("x,w,y\n1,0,a\n2,0,b\n", { set }));
    expect(error.message).toContain("every training row has the weight 0");
  });
});
