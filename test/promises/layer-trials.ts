const LAYERS = "network.layers";
const DENSE = `${LAYERS}.0.dense`;

/** Trials for a layer that stands in second place, each changing one option. */
function layerTrials(layer, changes, given = {}) {
  const trials = Object.entries(changes).map(([option, value]) => [
    `${LAYERS}.*.${layer}.${option}`,
    [
      `${LAYERS}.1.${layer}.${option}=${value}`,
      `${LAYERS}.1=${JSON.stringify({ [layer]: given })}`,
    ],
  ]);
  return Object.fromEntries(trials);
}

/** Trials for the options of activations or initializers. */
function choiceTrials(key, choices) {
  const trials = Object.entries(choices).flatMap(([name, changes]) =>
    Object.entries(changes).map(([option, value]) => [
      `${LAYERS}.*.dense.${key}.${name}.${option}`,
      [`${DENSE}.${key}.${name}.${option}=${value}`, `${DENSE}.${key}=${name}`],
    ]),
  );
  return Object.fromEntries(trials);
}

const network = (...layers) => `${LAYERS}=[${layers.join(", ")}]`;
const dense = (options) => `{dense: {units: 4, ${options}}}`;
// Rounds every feature to the index 0 or 1.
const indices = ["{activation: {function: sigmoid}}", "{scale: {offset: 0.5}}"];
const embedded = network(...indices, "{embedding: {size: 2, vocabulary: 2}}");

/** Trials for a layer that reads images of 6 × 6 × 2, each changing one option. */
function imageTrials(layer, changes, given = {}) {
  const images = ["{dense: {units: 72}}", "{reshape: {shape: [6, 6, 2]}}"];
  const shared = network(...images, JSON.stringify({ [layer]: given }), "flatten");
  const trials = Object.entries(changes).map(([option, value]) => [
    `${LAYERS}.*.${layer}.${option}`,
    [`${LAYERS}.2.${layer}.${option}=${value}`, shared, "training.epochs=1"],
  ]);
  return Object.fromEntries(trials);
}

const FILTERING = {
  kernel: 3,
  stride: 2,
  dilation: 2,
  padding: "same",
  bias: false,
  activation: "tanh",
  initializer: "heNormal",
};
const POOLING = { size: 3, stride: 1, padding: 1 };
const TWO_FILTERS = { filters: 2, kernel: 2 };

/** Trials for a recurrent layer, which reads a dense layer's units as two steps. */
function recurrentTrials(layer, ownChanges = {}) {
  const changes = {
    units: 4,
    activation: "softsign",
    output: "last",
    bidirectional: "add",
    initializer: "heNormal",
    recurrentInitializer: "heNormal",
    ...ownChanges,
  };
  const given = network(
    dense(""),
    "{reshape: {shape: [2, 2]}}",
    `{${layer}: {units: 3}}`,
    "flatten",
  );
  const trials = Object.entries(changes).map(([option, value]) => [
    `${LAYERS}.*.${layer}.${option}`,
    [`${LAYERS}.2.${layer}.${option}=${value}`, given],
  ]);
  return Object.fromEntries(trials);
}

/** Trials for a layer that reads a dense layer's units as six steps. */
function stepTrials(layer, changes, given = {}) {
  const steps = ["{dense: {units: 24}}", "{reshape: {shape: [6, 4]}}"];
  const shared = network(...steps, JSON.stringify({ [layer]: given }), "flatten");
  const trials = Object.entries(changes).map(([option, value]) => [
    `${LAYERS}.*.${layer}.${option}`,
    [`${LAYERS}.2.${layer}.${option.replace("*", "0")}=${value}`, shared, "training.epochs=1"],
  ]);
  return Object.fromEntries(trials);
}

const STEP_POOLING = { size: 3, stride: 1, padding: "causal" };

export const networkTrials = {
  ...stepTrials("conv1d", { ...FILTERING, filters: 3 }, TWO_FILTERS),
  ...stepTrials("maxPool1d", STEP_POOLING),
  ...stepTrials("averagePool1d", STEP_POOLING),
  ...stepTrials("selfAttention", {
    heads: 2,
    units: 6,
    causal: true,
    positions: "none",
    initializer: "heNormal",
  }),
  ...stepTrials(
    "bidirectional",
    { layer: "{gru: {units: 2}}", mode: "add" },
    { layer: { lstm: { units: 2 } } },
  ),
  ...stepTrials("timeDistributed", { "layers.*": "layerNorm" }, { layers: ["prelu"] }),
  ...stepTrials("block", { "layers.*": "layerNorm", times: 2 }, { layers: ["prelu"] }),
  ...recurrentTrials("lstm", { forgetBias: 3, peepholes: true }),
  ...recurrentTrials("gru"),
  ...recurrentTrials("simpleRnn"),
  [`${LAYERS}.*.dense.units`]: [`${DENSE}.units=5`],
  [`${LAYERS}.*.dense.name`]: [`${DENSE}.name=first`],
  [`${LAYERS}.*.dense.inputs`]: [
    `${LAYERS}.1.dense.inputs=[input]`,
    network(dense(""), dense(""), "{add: {inputs: [dense1, dense2]}}"),
  ],
  [`${LAYERS}.*.add.activation`]: [
    `${LAYERS}.2.add.activation=relu`,
    network(dense(""), dense(""), "{add: {inputs: [dense1, dense2]}}"),
  ],
  [`${LAYERS}.*.output.lossWeight`]: [`${LAYERS}.2.output.lossWeight=3`, "training.optimizer=sgd"],
  [`${LAYERS}.*.output.target`]: [`${LAYERS}.2.output.target=absent`],
  ...choiceTrials("activation", {
    leakyRelu: { alpha: 0.3 },
    rrelu: { low: 0.2, high: 0.5 },
    thresholdedRelu: { threshold: 0.3 },
    elu: { alpha: 0.3 },
    hardSigmoid: { slope: 0.3 },
  }),
  ...choiceTrials("initializer", {
    constant: { value: 0.3 },
    uniform: { low: -0.3, high: 0.3 },
    normal: { mean: 0.1, deviation: 0.3 },
    orthogonal: { gain: 2 },
  }),
  [`${LAYERS}.*.embedding.size`]: [`${LAYERS}.2.embedding.size=3`, embedded],
  [`${LAYERS}.*.embedding.frozen`]: [`${LAYERS}.2.embedding.frozen=true`, embedded],
  [`${LAYERS}.*.embedding.vocabulary`]: [`${LAYERS}.2.embedding.vocabulary=3`, embedded],
  [`${LAYERS}.*.embedding.initializer`]: [`${LAYERS}.2.embedding.initializer=heNormal`, embedded],
  [`${LAYERS}.*.unstack.index`]: [
    `${LAYERS}.3.unstack.index=1`,
    network(dense(""), dense(""), "{stack: {inputs: [dense1, dense2]}}", "{unstack: {index: 0}}"),
  ],
  [`${LAYERS}.*.reshape.shape`]: [
    `${LAYERS}.1.reshape.shape=[4, 1]`,
    network(dense(""), "{reshape: {shape: [2, 2]}}", dense(""), "flatten"),
  ],
  ...layerTrials("activation", { function: "tanh" }, { function: "relu" }),
  ...layerTrials("variational", { units: 3, klWeight: 5, initializer: "heNormal" }, { units: 2 }),
  ...layerTrials("piecewiseLinear", { size: 2, bins: 3 }),
  ...layerTrials("ensemble", { members: 2, initializer: "heNormal" }),
  ...layerTrials("prelu", { slope: 0.1, shared: true }),
  ...layerTrials("batchNorm", { decay: 0.5, epsilon: 0.1, activation: "tanh" }),
  ...layerTrials("layerNorm", { epsilon: 0.1, activation: "tanh" }),
  ...layerTrials("l2Normalize", { epsilon: 5 }),
  ...layerTrials("dropout", { rate: 0.4 }),
  ...layerTrials("alphaDropout", { rate: 0.4 }),
  ...layerTrials("gaussianDropout", { rate: 0.4 }),
  ...layerTrials("gaussianNoise", { deviation: 0.4 }),
  ...layerTrials("subset", { from: 1, to: 3 }, { from: 0, to: 2 }),
  ...layerTrials("scale", { factor: 2, offset: 1 }),
  ...imageTrials("conv2d", { ...FILTERING, filters: 3, groups: 2 }, TWO_FILTERS),
  ...imageTrials("depthwiseConv2d", { ...FILTERING, multiplier: 2 }, { kernel: 2 }),
  ...imageTrials("separableConv2d", { ...FILTERING, filters: 3, multiplier: 2 }, TWO_FILTERS),
  ...imageTrials("transposedConv2d", { ...FILTERING, filters: 3 }, TWO_FILTERS),
  ...imageTrials("maxPool2d", POOLING),
  ...imageTrials("averagePool2d", POOLING),
  ...imageTrials("pNormPool2d", { ...POOLING, p: 3 }),
  ...imageTrials("upsampling2d", { size: 3 }),
  ...imageTrials("zeroPadding2d", { pixels: 2 }),
  ...imageTrials("cropping2d", { pixels: 2 }),
  ...imageTrials("localResponseNorm", { size: 1, alpha: 1, beta: 2, k: 2 }),
  ...imageTrials("spatialDropout", { rate: 0.4 }),
};
