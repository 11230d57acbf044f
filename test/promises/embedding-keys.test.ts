import { describe, expect, test } from "vitest";
import { ConfigError, train } from "../../src/index.js";
import { doc2vec, word2vec } from "../../src/tasks/embedding/index.js";
import { text } from "../../src/tasks/text/index.js";
import { linesOf, predictText, refusal, workspace } from "../workflows/harness.js";
import { sentenceOf } from "../workflows/topics.js";
import { configKeys } from "./config-keys.js";

const { path, write } = workspace();
const source = write("plain.txt", `${linesOf(40, sentenceOf).join("\n")}\nThe Boat\n`);

const sharedTrials = {
  "embedding.size": "5",
  "embedding.window": "1",
  "embedding.negative": "2",
  "embedding.hierarchicalSoftmax": "true",
  "embedding.sample": "0.01",
  "training.epochs": "2",
  "training.learningRate": "0.1",
  "training.timeLimit": "1e-9",
};

describe.each([
  ["word2vec", word2vec, "skipGram", { "embedding.algorithm": "cbow" }],
  ["doc2vec", doc2vec, "dm", { "embedding.algorithm": "dbow", "embedding.inferenceEpochs": "3" }],
])("no dead key for %s", (_, task, algorithm, ownTrials) => {
  const trials = { ...sharedTrials, ...ownTrials };
  const base = ["embedding.size=4", "embedding.sample=0", `embedding.algorithm=${algorithm}`];
  const trainWith = (set) =>
    train({ source, task: task.name, set: [...base, ...set], out: path("model.zip") });
  const outcomeOf = async (set) =>
    (await predictText((await trainWith(set)).model, `${sentenceOf(50)}\n`)).text;

  test("every key of its own has a trial", async () => {
    // The checkpoints' keys are read by the code that every task shares.
    const isOwn = (key) => /^(embedding|training)\.(?!checkpoint)/.test(key);
    expect(Object.keys(trials).sort()).toEqual((await configKeys(task, text)).filter(isOwn).sort());
  });

  test.each([
    ...Object.entries(trials),
    ["text.lowercase", "true"],
    ["text.minCount", "2"],
    ["text.maxVocabulary", "9"],
    ["text.unit", "piece"],
  ])("%s has an effect", async (key, value) => {
    expect(await outcomeOf([`${key}=${value}`])).not.toBe(await outcomeOf([]));
  });

  test.each([
    [["network.layers=[]"]],
    [["training.batchSize=4"]],
    [["data.split.test=0.2"]],
    [["data.split.validation=0.2"]],
    [["data.weights=w"]],
    [["positiveClass=a"]],
    [["embedding.hierarchicalSoftmax=true", "embedding.negative=3"]],
    ...(task === doc2vec ? [[["embedding.algorithm=dbow", "embedding.window=3"]]] : []),
  ])("%j is refused", async (set) => {
    const error = await refusal(trainWith(set));
    expect(error).toBeInstanceOf(ConfigError);
    expect(error.at.file).toBe(`--set ${set.at(-1)}`);
  });
});
