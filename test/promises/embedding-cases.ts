import { linesOf } from "../workflows/harness.js";
import { sentenceOf, topicTable } from "../workflows/topics.js";
import { classificationMetrics } from "./cases.js";

/** The topic tells the label, but for some rows. */
const exampleOf = (row) =>
  `r${row},${sentenceOf(row)},${row % 3 === 0 || row % 7 === 0 ? "yes" : "no"}`;

const vectorCase = {
  key: "id",
  examples: linesOf(1600, exampleOf),
  fileOf: topicTable,
  keyOf: (example) => example.split(",")[0],
  distort: (example) => example.replace(/,.*,/, ",an unlike and much longer text,"),
  unreadable: ["short", "long,ab,no,more"],
};

/** They have no `network`, and word2vec has no metric either. */
export const embeddingCases = {
  word2vec: { ...vectorCase, settings: ["text.column=body", "embedding={size: 19, sample: 0.01}"] },
  doc2vec: {
    ...vectorCase,
    target: "y",
    settings: [
      "text.column=body",
      "embedding={algorithm: dm, size: 19, sample: 0.01, inferenceEpochs: 2}",
      "data.split={test: 0.1, validation: 0.1}",
    ],
    metricsOf: classificationMetrics,
  },
};
