// Trials for the keys of losses, optimizers, schedules and gradient normalizations.

const LAYERS = "network.layers";

/** Trials for a registry's options, which the schema lists under `listed` and a run sets at `key`. */
function choiceTrials(listed, key, choices, given = {}, shared = []) {
  const trials = Object.entries(choices).flatMap(([name, changes]) =>
    Object.entries(changes).map(([option, value]) => [
      `${listed}.${name}.${option}`,
      [
        `${key}.${name}.${option}=${value}`,
        `${key}=${JSON.stringify({ [name]: given[name] ?? {} })}`,
        ...shared,
      ],
    ]),
  );
  return Object.fromEntries(trials);
}

const moments = { learningRate: 0.1, beta1: 0.5, beta2: 0.5, epsilon: 0.1 };
const OPTIMIZERS = {
  adam: moments,
  adamW: { ...moments, weightDecay: 1 },
  adaMax: moments,
  nadam: { ...moments, momentumDecay: 1 },
  sgd: { learningRate: 0.1, momentum: 0.5 },
  nesterov: { learningRate: 0.1, momentum: 0.5 },
  adaGrad: { learningRate: 0.1, epsilon: 0.1 },
  adaDelta: { learningRate: 0.1, rho: 0.5, epsilon: 0.1 },
  rmsProp: { learningRate: 0.1, alpha: 0.5, epsilon: 0.1, momentum: 0.5 },
};

const SCHEDULES = {
  step: { every: 1, factor: 0.5, per: "step" },
  exponential: { factor: 0.5, per: "step" },
  inverse: { decay: 1, power: 2, per: "step" },
  polynomial: { power: 2, end: 0.5, length: 2, per: "step" },
  sigmoid: { midpoint: 2, steepness: 0.1, per: "step" },
  map: { factors: "{2: 0.1}", per: "step" },
  cosine: { end: 0.5, length: 2, per: "step" },
  warmUp: { length: 2, start: 0.5, per: "epoch" },
  cyclic: { period: 6, start: 0.5, decay: 0.5, per: "epoch" },
  oneCycle: { rise: 0.5, start: 0.5, end: 0.5, length: 9, per: "epoch" },
  onPlateau: { factor: 0.5, patience: 1, threshold: 0, cooldown: 1, least: 0.5 },
};

/** Settings under which a schedule acts within four epochs. */
const BRISK = {
  step: { every: 2 },
  map: { factors: { 1: 0.5 } },
  cyclic: { period: 4 },
  onPlateau: { patience: 0, threshold: 0.9 },
};

const LOSSES = {
  softmaxCrossEntropy: { labelSmoothing: 0.3 },
  sigmoidCrossEntropy: { labelSmoothing: 0.3 },
  weightedCrossEntropyWithLogits: { positiveWeight: 3 },
  focal: { gamma: 1, alpha: 0.2 },
  logLoss: { epsilon: 0.1 },
  huber: { delta: 0.1 },
};

const DENSE = `${LAYERS}.0.dense`;
const LISTED = `${LAYERS}.*.dense`;
const LOSS = `${LAYERS}.2.output.loss`;

function normalizationTrial(name) {
  const key = `gradientNormalization.${name}`;
  return [`${LISTED}.${key}`, [`${DENSE}.${key}=0.001`, `${DENSE}.${key}=0.002`]];
}

/** `classes` and `counts` are settings that give the run such a target. */
export function learningTrials({ classes, counts }) {
  return {
    ...choiceTrials(`${LISTED}.optimizer`, `${DENSE}.optimizer`, OPTIMIZERS),
    ...choiceTrials(`${LISTED}.schedule`, `${DENSE}.schedule`, SCHEDULES, BRISK),
    ...Object.fromEntries(
      ["clipByValue", "clipL2PerLayer", "clipL2PerParameterType"].map(normalizationTrial),
    ),
    [`${LISTED}.schedule.*`]: [`${DENSE}.schedule=[warmUp, cosine]`, `${DENSE}.schedule=[warmUp]`],
    [`${LISTED}.biasOptimizer`]: [`${DENSE}.biasOptimizer=sgd`],
    [`${LISTED}.l1`]: [`${DENSE}.l1=0.1`],
    [`${LISTED}.l2`]: [`${DENSE}.l2=0.1`],
    [`${LISTED}.weightDecay`]: [`${DENSE}.weightDecay=0.1`],
    [`${LISTED}.maxNorm`]: [`${DENSE}.maxNorm=0.1`],
    ...choiceTrials(`${LAYERS}.*.output.loss`, LOSS, LOSSES, {}, classes),
    // It adds a constant to the loss, so it shows only in when a run stops.
    [`${LAYERS}.*.output.loss.logPoisson.full`]: [
      `${LOSS}.logPoisson.full=true`,
      `${LOSS}=logPoisson`,
      "training.targetLoss=10",
      ...counts,
    ],
    [`${LAYERS}.*.output.reduction`]: [
      `${LAYERS}.2.output.reduction=sum`,
      "training.optimizer=sgd",
    ],
    "training.optimizer": ["training.optimizer=sgd"],
    "training.l1": ["training.l1=0.1"],
    "training.l2": ["training.l2=0.1"],
  };
}
