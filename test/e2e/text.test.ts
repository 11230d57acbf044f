import { expect, test } from "vitest";
import { Sandbox } from "./lathe.js";

const sandbox = new Sandbox();

test("a language model is trained, writes text and is exported", async () => {
  sandbox.write("lines.txt", "red \u001b[31m\n".repeat(60));
  await sandbox.json([
    "train",
    "lines.txt",
    "--task",
    "languageModel",
    "--set",
    "training.epochs=20",
  ]);

  const greedy = ["generate", "lines.zip", "--prompt", "re", "--temperature", "0"];
  expect((await sandbox.run(greedy)).stdout).toBe("red \u001b[31m\n");
  expect(await sandbox.json([...greedy, "--length", "2", "--top-k", "1", "--seed", "7"])).toEqual({
    prompt: "re",
    continuation: "d ",
    text: "red ",
    tokens: 2,
    ended: false,
    seed: 7,
    warnings: [],
  });
  const refused = await sandbox.run(["generate", "lines.zip", "--temperature", "warm"]);
  expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining("--temperature")]);

  const cut = ["--format", "encoder", "--layer", "embedding1", "--out", "vectors.zip"];
  expect((await sandbox.run(["export", "lines.zip", ...cut])).stdout).toContain(
    'Wrote vectors.zip: an encoder of 352 parameters, cut at the layer "embedding1"',
  );
  const { stdout } = await sandbox.run(["export", "vectors.zip", "--format", "vocabulary"]);
  expect(stdout).toContain("\n8,token,e,60\n");
});
