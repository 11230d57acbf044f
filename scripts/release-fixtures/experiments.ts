// The smallest experiment of each task and kind of data. None is meant to learn much.

export interface Experiment {
  /** For a policy, which has no training data to predict: the file for some observations. */
  readonly predicts?: string;
  readonly config: { readonly data?: { readonly path: string } } & Record<string, unknown>;
}

const training = { epochs: 3, batchSize: 8, optimizer: { adam: { learningRate: 0.02 } } };
const dense = { dense: { units: 3, activation: "tanh" } };
const convolution = { conv2d: { filters: 2, kernel: 3, stride: 2, padding: "same" } };
const penguins = { path: "data/penguins.csv", split: { validation: 0.3 } };
const signals = { path: "data/signals.csv", sequence: { by: "id", orderBy: "step" } };
const stepped = { ...signals, sequence: { ...signals.sequence, steps: [{ trim: { start: 1 } }] } };
const weather = { path: "data/weather.csv", sequence: { by: "location", orderBy: "date" } };
const embedding = { size: 4, sample: 0 };

function network(data: { path: string }, layers: unknown[], keys: object = {}): Experiment {
  return { config: { data, network: { layers }, training, ...keys } };
}

function agent(environment: string, choice: object, predicts: string): Experiment {
  const keys = { network: { layers: [dense] }, training: { steps: 64 } };
  return { predicts, config: { task: "reinforcement", environment, agent: choice, ...keys } };
}

/** A model may build on one above it. */
export const experiments = {
  classification: network(penguins, [dense, "batchNorm", { dropout: { rate: 0.2 } }], {
    target: "species",
    calibration: "temperature",
  }),
  regression: network(penguins, [dense], { target: "body_mass_g", interval: 0.6 }),
  "multi-target": network(penguins, [dense], { target: ["species", "body_mass_g"] }),
  "multi-label": network({ path: "data/faults.csv" }, [dense], {
    task: "multiLabel",
    target: "faults",
  }),
  autoencoder: network(penguins, [{ dense: { name: "code", units: 2 } }], { task: "autoencoder" }),
  forecast: network(weather, [{ gru: { units: 2 } }, "lastStep"], {
    task: "forecast",
    target: "temp_max",
    window: 4,
    horizon: 2,
  }),
  sequences: network(signals, [{ lstm: { units: 2 } }, "lastStep"], { target: "shape" }),
  "series-steps": network(stepped, [dense, "globalAveragePool"], { target: "shape" }),
  text: network({ path: "data/tickets.csv" }, [{ embedding: { size: 2 } }, "globalMaxPool"], {
    text: { column: "message", tokenizer: "words" },
    target: "team",
  }),
  "language-model": network(
    { path: "data/sentences.txt" },
    [{ embedding: { size: 2 } }, { lstm: { units: 2 } }],
    { task: "languageModel", text: { tokenizer: "characters", unit: "line" } },
  ),
  word2vec: {
    config: {
      task: "word2vec",
      data: { path: "data/sentences.txt" },
      text: { minCount: 1 },
      embedding,
    },
  },
  doc2vec: {
    config: {
      task: "doc2vec",
      data: { path: "data/tickets.csv" },
      text: { column: "message", minCount: 2 },
      target: "team",
      embedding,
    },
  },
  images: network({ path: "data/shapes" }, [convolution, "flatten", dense], { image: { size: 8 } }),
  transfer: network({ path: "data/shapes" }, [], {
    network: { base: { model: "models/images.zip", freeze: true }, layers: [dense] },
  }),
  "image-table": network(
    { path: "data/shapes.csv" },
    [
      { flatten: { inputs: ["photo"], name: "pixels" } },
      { merge: { inputs: ["pixels", "rest"] } },
      dense,
    ],
    {
      target: "shape",
      image: { size: 4 },
      inputs: { photo: { image: "file" }, rest: "remaining" },
    },
  ),
  video: network({ path: "data/clips" }, [], {
    frames: { size: 4, channels: 1, count: 3 },
    network: { layers: [{ timeDistributed: { layers: [convolution, "flatten"] } }, "lastStep"] },
  }),
  detection: network({ path: "data/scenes" }, [convolution, convolution], {
    task: "detection",
    image: { size: 8 },
    detection: { anchors: 1, minScore: 0 },
  }),
  dqn: agent("cartPole", { dqn: { warmUp: 16, replaySize: 64 } }, "data/dqn-observations.csv"),
  ppo: agent(
    "pendulum",
    { ppo: { environments: 2, rolloutSteps: 8, batchSize: 8, epochs: 1 } },
    "data/ppo-observations.csv",
  ),
} satisfies Record<string, Experiment>;
