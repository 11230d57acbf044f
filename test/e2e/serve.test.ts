import { once } from "node:events";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { outcomeOf, PENGUINS, Sandbox } from "./lathe.js";

const sandbox = new Sandbox();

test("serve tells its address, takes its token from the environment, and obeys signals", async () => {
  const { weightsSha256 } = await sandbox.trainPenguins("penguins.zip");
  const child = sandbox.start(["serve", "penguins.zip", "--port", "0", "--json"], {
    LATHE_TOKEN: "t",
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const outcome = outcomeOf(child);
  const announced = JSON.parse((await once(child.stdout, "data"))[0]);
  expect(announced).toMatchObject({ name: "penguins", weightsSha256 });

  child.kill("SIGHUP");
  expect((await once(child.stderr, "data"))[0]).toContain("Reloaded");
  const predict = (headers) =>
    fetch(`${announced.url}/predict`, { method: "POST", body: readFileSync(PENGUINS), headers });
  expect((await predict({})).status).toBe(401);
  const answer = await predict({ authorization: "Bearer t", accept: "text/csv" });
  expect(await answer.text()).toBe(
    (await sandbox.succeed(["predict", "penguins.zip", PENGUINS])).stdout,
  );

  child.kill("SIGTERM");
  expect((await outcome).status).toBe(0);
});
