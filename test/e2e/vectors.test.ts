import { expect, test } from "vitest";
import { packagePath } from "../../src/support/package-root.js";
import { Sandbox } from "./lathe.js";

const sandbox = new Sandbox();
const model = packagePath("test", "fixtures", "word-vectors", "vectors.txt");

test("vectors takes an analogy's words in order, and refuses another action's flag", async () => {
  const { stdout } = await sandbox.succeed(["vectors", "analogy", model, "a3", "b3", "a4"]);
  expect(stdout).toContain("Nearest to b3 + a4 - a3");
  expect(await sandbox.run(["vectors", "nearest", model, "a3", "--seed", "1"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--seed has no effect on nearest"),
  });
});
