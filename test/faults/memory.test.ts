import { beforeAll, test } from "vitest";
import { PENGUINS, Sandbox } from "../e2e/lathe.js";
import { expectRefusal, SEARCH, under, writeConfig } from "./harness.js";

const sandbox = new Sandbox();
const twoLayersOf = (units) => ({ layers: [{ dense: { units } }, { dense: { units } }] });

beforeAll(() => {
  const network = twoLayersOf(1_000_000);
  writeConfig(sandbox, "vast.json", { network, search: SEARCH });
  const agent = { task: "reinforcement", environment: "cartPole", network };
  sandbox.write("agent.json", JSON.stringify(agent));
  writeConfig(sandbox, "modest.json", { network: twoLayersOf(1000), training: { epochs: 1 } });
});

test.each([
  "check vast.json",
  "train vast.json",
  "tune vast.json",
  "check agent.json",
  "train agent.json",
])("%s is refused with its estimate", async (command) => {
  const outcome = await sandbox.run(command.split(" "));
  expectRefusal(
    outcome,
    /needs \d{5}\.\d GB of memory, and this (machine has|container allows) \d/,
  );
});

test("a container's limit counts, against the estimate that check shows", async () => {
  const { memory } = await sandbox.json(["check", "modest.json"]);
  // The weights, gradients and Adam's state fit, but not the copies that saving them makes.
  const tight = under({ memory: 8 * memory.parameterBytes });
  const needed = Math.ceil((memory.totalBytes - memory.dataBytes) / 1e6);
  const refused = await sandbox.run(["train", "modest.json"], tight);
  expectRefusal(refused, `needs ${needed} MB of memory, and this container allows 33 MB`);

  await sandbox.succeed(["train", "modest.json"], under({ memory: memory.totalBytes }));
  const predicted = await sandbox.run(["predict", "modest.zip", PENGUINS], under({ memory: 10e6 }));
  expectRefusal(predicted, "needs 13 MB of memory, and this container allows 10 MB");
});
