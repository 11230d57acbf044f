// A case for each kind of failure that fuzzing has found.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { decodeCheckpoint, encodeCheckpoint } from "../../src/training/checkpoint-file.js";
import { train } from "../../src/workflows/train.js";
import { refusal, workspace } from "../workflows/harness.js";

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
