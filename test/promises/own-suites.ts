import { tasks } from "../../src/tasks/index.js";

/** Tasks whose examples are not single rows, and the file that holds each to the promises. */
export const OWN_SUITES = {
  forecast: "forecast.test.ts",
  languageModel: "text-cases.ts",
  detection: "detection.test.ts",
  reinforcement: "reinforcement.test.ts",
  word2vec: "embedding-cases.ts",
  doc2vec: "embedding-cases.ts",
};

export const rowTasks = tasks.entries.filter(({ name }) => !(name in OWN_SUITES));
