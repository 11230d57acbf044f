import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { check, train } from "../../src/index.js";
import { workspace } from "../workflows/harness.js";
import { openWorld, shortestSafePath } from "./worlds.js";

const source = "configs/cliff-pixels.yaml";
const { path, write } = workspace();

test("a convolutional DQN learns a shortest safe path from pixels", async () => {
  const { world } = await openWorld("malmo", { file: "configs/cliff-mission.xml" });
  const { length } = shortestSafePath(world);
  const set = [`training.targetReturn=${100 - length}`, "training.testEpisodes=2"];
  const { metrics } = await train({ source, set, out: path("cliff.zip"), threads: 1 });
  expect(metrics).toMatchObject({ meanLength: length, minReturn: 100 - length });
});

test("a run reports what its mission's reader passed over", async () => {
  const mission = readFileSync("configs/cliff-mission.xml", "utf8");
  const file = write("noted.xml", mission.replace("<About>", "<ModSettings/><About>"));
  const { warnings } = await check({ source, set: [`environment.malmo.file=${file}`] });
  const message = expect.stringContaining("noted.xml, line 3: <ModSettings> is ignored");
  expect(warnings).toEqual([{ code: "mission-element", message }]);
});
