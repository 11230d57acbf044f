import { rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { check, profile, train } from "../../src/index.js";
import { bytesOf, predictText, refusal } from "../workflows/harness.js";
import { pluginWorkspace, ROWS } from "./harness.js";

const { path, write, plugin, experiment } = pluginWorkspace();

const AFFINE = `layers: { affine: {
  options: { units: z.int().default(3) },
  build({ input, options, parameter }) {
    const weight = parameter("weight", { shape: [input.shape[1], options.units] });
    const bias = parameter("bias", { shape: [options.units], role: "bias" });
    return ops.add(ops.matmul(input, weight), bias);
  },
} }`;

const layerOf = (expression) =>
  `layers: { mine: { build: ({ input, parameter, random, training }) => ${expression} } }`;
const lossOf = (expression, more = "") =>
  `losses: { mine: { ${more} perRow: ({ prediction, truth, options }) => ${expression} } }`;
const WITH_LAYER = { layers: ["mine"] };
const WITH_LOSS = { layers: [{ output: { loss: "mine" } }] };

test("a layer learns as its built-in twin does, and predicts without its file", async () => {
  const file = plugin(AFFINE);
  const shared = { name: "hidden", l2: 0.1 };
  const request = experiment([file], { layers: [{ affine: shared }] });
  const own = await train(request);
  const twin = await train(experiment([], { layers: [{ dense: { ...shared, units: 3 } }] }));
  expect(own.weightsSha256).toBe(twin.weightsSha256);
  const { layers } = await profile({ source: request.source, repeats: 1 });
  expect(layers[0].layer).toBe("hidden");

  rmSync(file);
  expect((await predictText(own.model, ROWS)).text).toBe(
    (await predictText(twin.model, ROWS)).text,
  );
  const zip = bytesOf(own.model).toString("latin1");
  expect(zip).not.toContain("options.units");
  expect(zip).not.toContain(basename(file));
});

test("a layer may join inputs, and draw noise while it trains", async () => {
  const file = plugin(`layers: { blend: { inputs: 2, build({ inputs: [a, b], training, random }) {
    return ops.add(a, ops.multiply(b, training ? random("share", "uniform", b.shape) : 0.5));
  } } }`);
  const layers = [{ dense: { units: 5 } }, { blend: { inputs: ["input", "dense1"] } }];
  const runs = [
    await train(experiment([file], { layers })),
    await train(experiment([file], { layers })),
  ];
  expect(bytesOf(runs[0].model)).toEqual(bytesOf(runs[1].model));
});

test("a loss learns as its built-in twin does, with class weights", async () => {
  const expression =
    "ops.mean(ops.power(ops.abs(ops.subtract(prediction, truth)), options.degree), { axes: 1 })";
  const file = plugin(lossOf(expression, "options: { degree: z.number() },"));
  const lossesWith = async (files, loss) => {
    const layers = [{ output: { loss, classWeights: { no: 3 } } }];
    return (await train(experiment(files, { layers }))).history.map((epoch) => epoch.loss);
  };
  const twin = await lossesWith([], "mse");
  const own = await lossesWith([file], { mine: { degree: 2 } });
  expect(own).toEqual(twin.map((loss) => expect.closeTo(loss, 5)));
});

test("runs at the same time, and later ones, see their own plugins only", async () => {
  const files = [plugin(layerOf("ops.tanh(input)")), plugin(layerOf("ops.square(input)"))];
  const hashOf = async (file) => (await train(experiment([file], WITH_LAYER))).weightsSha256;
  const apart = [await hashOf(files[0]), await hashOf(files[1])];
  expect(apart[0]).not.toBe(apart[1]);
  expect(await Promise.all(files.map(hashOf))).toEqual(apart);
  expect((await refusal(check(experiment([], WITH_LAYER)))).message).toContain("unknown layer");

  writeFileSync(files[0], bytesOf(files[1]));
  expect(await hashOf(files[0])).toBe(apart[1]);
});

test("a run that a listener starts inherits no plugin", async () => {
  const file = plugin(layerOf("ops.tanh(input)"));
  let inner = [];
  const onProgress = () => {
    inner = [refusal(check(experiment([], WITH_LAYER))), check(experiment([file], WITH_LAYER))];
  };
  await train({ ...experiment([file], WITH_LAYER), onProgress });
  const [without, again] = await Promise.all(inner);
  expect(without.message).toContain("unknown layer");
  expect(again.layers[0].type).toBe("mine");
});

test.each([
  ["no such file", path("absent.js")],
  ["SyntaxError", write("plugin.js", "export default (")],
  [
    "line 2: loading it as an ES module failed: Error: \\u001b",
    write("p.js", '\nthrow new Error("\\x1b");'),
  ],
  ["not a function", write("plugin.js", "export default {};")],
  ["imports another file", write("plugin.js", 'import "./other.js";')],
  ["imports another file", write("plugin.js", 'import "lathe-ml";')],
  ["its default export failed: ReferenceError", plugin("layers: absent")],
  ["at layers.mine.build, expected a function", plugin("layers: { mine: {} }")],
  ["the layer output is already defined by Lathe", plugin("layers: { output: { build() {} } }")],
  ["the loss mse is already defined by Lathe", plugin("losses: { mse: { perRow() {} } }")],
  ['the option "l2"', plugin("layers: { mine: { options: { l2: z.int() }, build() {} } }")],
  ["gave undefined, not a tensor", plugin(layerOf("undefined"))],
  ["gave float32 []", plugin(layerOf("ops.sum(input)"))],
  ["gave bool", plugin(layerOf("ops.less(input, 0)"))],
  ["ignores its input", plugin(layerOf("ops.zerosLike(input)"))],
  ["line 2: the layer mine failed: matmul", plugin(layerOf("ops.matmul(input, input)"))],
  ["wrong parameter: at shape.0", plugin(layerOf('parameter("w", { shape: input.shape })'))],
  ["asks twice", plugin(layerOf('["w", "w"].map((name) => parameter(name, { shape: [1] }))'))],
  [
    "other parameters in training",
    plugin(layerOf('training ? ops.add(input, parameter("w", { shape: [1] })) : input')),
  ],
  ["for a prediction", plugin(layerOf('random("r", "normal", input.shape)'))],
  ["the loss mine gave float32 [batch, 2]", plugin(lossOf("prediction")), WITH_LOSS],
])("%s: refused, naming the file", async (words, file, keys = WITH_LAYER) => {
  const error = await refusal(check(experiment([file], keys)));
  expect(error.message).toContain(words);
  expect(error).toMatchObject({ exitStatus: 2, at: { file } });
});

test("two plugins with one name are both named", async () => {
  const files = [plugin(AFFINE), plugin(AFFINE)];
  const { message } = await refusal(check(experiment(files, { layers: ["affine"] })));
  expect(message).toBe(`${files[1]}: the layer affine is already defined by "${files[0]}"`);
});

test.each([
  ["dead-key", AFFINE, {}],
  ["unknown-key", AFFINE, { layers: [{ affine: { unist: 2 } }] }],
  ["wrong-loss", lossOf("prediction", 'target: "values",'), WITH_LOSS],
])("%s is blamed on the config", async (code, body, keys) => {
  const request = experiment([plugin(body)], keys);
  expect(await refusal(check(request))).toMatchObject({ code, at: { file: request.source } });
});
