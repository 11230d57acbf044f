import { expect, test } from "vitest";
import { PENGUINS, Sandbox } from "./lathe.js";

const sandbox = new Sandbox();

test("the built command loads a plugin in a CommonJS project without Lathe", async () => {
  sandbox.write("package.json", '{ "type": "commonjs" }');
  sandbox.write(
    "mine.js",
    `import { strictEqual } from "node:assert";
    export default ({ apiVersion, ops, z }) => {
      strictEqual(apiVersion, 1);
      const build = ({ input, options }) => ops.multiply(input, options.by);
      return {
        layers: { times: { options: { by: z.number() }, build } },
        transforms: { root: { apply: (cells) => cells.map(Math.sqrt) } },
      };
    };`,
  );
  const experiment = [
    ...[PENGUINS, "--target", "species", "--set", "plugins=[mine.js]"],
    ...["--set", "transforms=[{root: {columns: [body_mass_g]}}]"],
    ...["--set", "network.layers=[{times: {by: 2}}]", "--set", "training.epochs=1"],
  ];
  const { model } = await sandbox.json(["train", ...experiment]);
  const scored = await sandbox.json(["evaluate", model, PENGUINS, "--plugin", "mine.js"]);
  expect(scored.rows).toBe(344);
  const { stdout } = await sandbox.succeed(["predict", model, PENGUINS, "--plugin", "mine.js"]);
  expect(stdout.trimEnd().split("\n")).toHaveLength(345);
  const refused = await sandbox.run(["predict", model, PENGUINS]);
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining("--plugin FILE") });
});

test("profile takes its flags", async () => {
  const flags = ["--batch-size", "7", "--threads", "1", "--warmup", "0", "--repeats", "2"];
  const source = [PENGUINS, "--target", "species"];
  const result = await sandbox.json(["profile", ...source, ...flags, "--trace", "trace.json"]);
  expect(result).toMatchObject({ batchSize: 7, threads: 1, warmup: 0, repeats: 2 });
  expect(JSON.parse(sandbox.read("trace.json")).otherData.version).toBe(1);
});
