import { spawn } from "node:child_process";
import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { delimiter } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { init } from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { TEMPLATE_NAMES, TEMPLATES } from "../../src/workflows/templates.js";
import { LATHE, outcomeOf, Sandbox } from "./lathe.js";

const sandbox = new Sandbox();
mkdirSync(sandbox.path("bin"));
symlinkSync(LATHE, sandbox.path("bin/lathe"));

/** Runs a project's own script as npm does, without npm's start-up. */
function runScript(project, name, flags = "") {
  const { scripts } = JSON.parse(sandbox.read(`${project}/package.json`));
  const env = { ...process.env, PATH: `${sandbox.path("bin")}${delimiter}${process.env.PATH}` };
  const options = { cwd: sandbox.path(project), env, shell: true };
  return outcomeOf(spawn(`${scripts[name]} ${flags}`, options));
}

test("each folder of templates/ is a template", () => {
  expect(readdirSync(packagePath("templates")).sort()).toEqual(
    [...TEMPLATE_NAMES, "shared"].sort(),
  );
});

const trained = TEMPLATES.filter(({ command }) => command === undefined);

test.each(trained)("the $name template trains and passes its own gate", async (given) => {
  const { name: template, hasNoGate } = given;
  await init({ directory: sandbox.path(template), template });
  // The other cores are running tests, and threads that wait for them spin.
  const { status, stderr } = await runScript(template, "train", "--threads 1");
  expect(status, stderr).toBe(0);
  if (!hasNoGate) {
    expect(sandbox.read(`${template}/report.md`)).toMatch(/Passed [1-9]/);
  }
});

test("a project's parts fit together, and its gate stops an untrained model", async () => {
  const { config } = await sandbox.json(["init", "new/project"]);
  const [, schema] = sandbox.read(config).match(/^# yaml-language-server: \$schema=(.+)/);
  expect(JSON.parse(sandbox.read(`new/project/${schema}`)).properties).toHaveProperty("require");

  const untrained = "--set training.epochs=1 --set training.optimizer.adam.learningRate=1e-9";
  expect((await runScript("new/project", "train", untrained)).status).toBe(1);
  expect(sandbox.read("new/project/report.xml")).toContain("<failure");

  const { steps } = parse(sandbox.read("new/project/.github/workflows/train.yml")).jobs.train;
  expect(steps.map(({ run }) => run)).toContain("npm run train");
  const written = readdirSync(sandbox.path("new/project"));
  expect(written).toEqual(expect.arrayContaining(["report.md", steps.at(-1).with.path]));
});

test("init writes nothing when one of its files exists", async () => {
  mkdirSync(sandbox.path("taken"));
  sandbox.write("taken/package.json", "mine");
  const { status, stderr } = await sandbox.run(["init", "taken"]);
  expect(status).toBe(2);
  expect(stderr).toContain("taken/package.json: this file exists already");
  expect(readdirSync(sandbox.path("taken"))).toEqual(["package.json"]);
  expect(sandbox.read("taken/package.json")).toBe("mine");
});
