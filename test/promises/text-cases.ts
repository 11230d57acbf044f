import { csv, linesOf } from "../workflows/harness.js";
import { anomalyMetrics } from "./autoencoder-case.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (values) => sum(values) / values.length;

/** From none to seven characters, the last of which lies beyond 16 bits. */
function textOf(row) {
  const letters = [..."abcdé🐧"];
  return linesOf(row % 8, (place) => letters[(row * row + place * (row % 5)) % 6]).join("");
}

const textCase = {
  key: "id",
  examples: linesOf(1600, (row) => `r${row},${textOf(row)},${row % 3 === 0 ? "yes" : "no"}`),
  fileOf: (chosen) => csv("id,body,y", chosen),
  keyOf: (example) => example.split(",")[0],
  distort: (example) => example.replace(/,.*,/, ",an unlike and much longer text,"),
  unreadable: ["short", "long,ab,no,more"],
  kept: ["body"],
};

const languageModelCase = {
  ...textCase,
  settings: ["text.column=body"],
  largeNetwork: {
    layers: [{ embedding: { size: 5 } }, { lstm: { units: 19 } }, { dropout: { rate: 0.2 } }],
  },
  metricsOf(rows) {
    const overTokens = (name) =>
      sum(rows.map((row) => row.tokens * row[name])) /
      sum(rows.map((row) => [...row.body].length + 1));
    const logLoss = overTokens("logLoss");
    return { logLoss, perplexity: Math.exp(logLoss), accuracy: overTokens("accuracy") };
  },
};

const textAutoencoderCase = {
  ...textCase,
  task: "autoencoder",
  target: "y",
  settings: [
    "text.column=body",
    "anomaly={anomalous: [yes], trainOnAnomalous: true, quantile: 0.7}",
  ],
  largeNetwork: {
    layers: [
      { embedding: { size: 5 } },
      { gru: { name: "code", units: 11, output: "last" } },
      { repeat: { inputs: ["code", "tokens"] } },
      { lstm: { units: 9 } },
    ],
  },
  metricsOf(rows) {
    const hits = rows.flatMap(({ body, reconstruction }) =>
      [...body].map((character, place) => Number(character === [...reconstruction][place])),
    );
    const exactMatch = mean(rows.map((row) => Number(row.body === row.reconstruction)));
    return { ...anomalyMetrics(rows, mean), accuracy: mean(hits), exactMatch };
  },
};

export const textCases = {
  languageModel: languageModelCase,
  "autoencoder of text": textAutoencoderCase,
};
