// A case for each kind of failure that fuzzing has found.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { decodeCheckpoint, encodeCheckpoint } from "../../src/training/checkpoint-file.js";
import { analyze } from "../../src/workflows/analyze.js";
import { check } from "../../src/workflows/check.js";
import { train } from "../../src/workflows/train.js";
import { refusal, workspace } from "../workflows/harness.js";
import { LABELS, longTable, sampleSeries } from "../workflows/series.js";
import { fixture } from "./target.js";

const { path, write } = workspace();

describe("a checkpoint with a right checksum", () => {
  test.each([
    ["dqn", "lacks the step count", /steps$/, () => undefined],
    ["dqn", "has too few weights", /^learner/, (values) => values.slice(1)],
    ["dqn", "has too little experience", /frames$/, (values) => values.slice(1)],
    ["dqn", "has an empty count", /written$/, (values) => values.slice(1)],
    ["a2c", "lacks a part of a rollout", /ends$/, () => undefined],
  ])("is refused if its %s agent %s", async (agent, _, pattern, change) => {
    const config = { task: "reinforcement", environment: "cartPole", agent };
    const request = { source: write("agent.json", JSON.stringify(config)), out: path("agent.zip") };
    await train({ ...request, set: ["training.steps=20"] });
    const folder = `${request.out}.checkpoints`;
    const file = join(folder, readdirSync(folder).sort().at(-1));
    const checkpoint = decodeCheckpoint(readFileSync(file), file);
    const arrays = checkpoint.state.agent;
    const key = [...arrays.keys()].find((name) => pattern.test(name));
    const changed = change(arrays.get(key));
    arrays.delete(key);
    if (changed !== undefined) {
      arrays.set(key, changed);
    }
    writeFileSync(file, encodeCheckpoint(checkpoint));
    const error = await refusal(train({ ...request, set: ["training.steps=400"], resume: true }));
    expect(error.code).toBe("checkpoint-mismatch");
  });
});

test("a Parquet page whose header lacks a size is refused, and not read for ever", async () => {
  const bytes = fixture("formats/penguins-snappy.parquet");
  // Ends the first data page's header before the length of its repetition levels.
  bytes.fill(0, 60, 62);
  const error = await refusal(analyze({ source: write("cut.parquet", bytes) }));
  expect(error.message).toContain("the header of a page lacks a size");
});

test("an LSTM too wide for memory is refused before its biases are listed", async () => {
  const source = write("series.csv", longTable(sampleSeries(20, LABELS.classPerSeries)));
  const set = [
    "data.sequence={by: id, orderBy: t}",
    `network.layers=[{lstm: {units: ${2 ** 31 - 1}, output: last}}]`,
  ];
  expect((await refusal(check({ source, target: "y", set }))).code).toBe("out-of-memory");
});
