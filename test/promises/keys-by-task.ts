// Tasks share the code for most keys, so classification tries them all. The tasks here try only
// those that they read in a way of their own. A task that is not here tries every key.

const OF_TASKS = ["task", "target", "positiveClass", "perTarget", "inputs", "data.weights"];
const OF_DECISIONS = ["calibration", "threshold", "labelThresholds", "labelSeparator", "interval"];
const LAYER = "network.layers.*";

const OWN_KEYS = {
  regression: [
    ...OF_TASKS,
    ...OF_DECISIONS,
    ...["seed", "anomaly", "window", "horizon", "calendar", "relative", "pipeline", "transforms"],
    ...["normalizer", "normalizers", "data.split", "data.test.path", "data.onBadRow", "training"],
    `${LAYER}.output`,
    `${LAYER}.variational`,
  ],
  // The other keys' trials are written for one target.
  multiTarget: [...OF_TASKS, ...OF_DECISIONS],
  multiLabel: [...OF_TASKS, ...OF_DECISIONS],
  autoencoder: [
    ...OF_TASKS,
    ...["seed", "anomaly", "normalizer", "data.split", "data.test.path", `${LAYER}.variational`],
    ...["initializer", "classWeights", "lossWeight", "target"].map(
      (key) => `${LAYER}.output.${key}`,
    ),
    ...["epochs", "earlyStopping", "saveUpdater"].map((key) => `training.${key}`),
  ],
};

export function isTriedFor(task, key) {
  return OWN_KEYS[task]?.some((own) => `${key}.`.startsWith(`${own}.`)) ?? true;
}
