// test/docs/guides.test.ts trains each template.
import { spawn } from "node:child_process";
import { mkdirSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { packagePath } from "../../src/support/package-root.js";
import { TEMPLATE_NAMES } from "../../src/workflows/templates.js";
import { outcomeOf, Sandbox } from "./lathe.js";

const sandbox = new Sandbox();

/** Runs a project's own script as npm does, without npm's start-up. */
function runScript(project, name, flags = "") {
  const { scripts } = JSON.parse(sandbox.read(`${project}/package.json`));
  const options = { cwd: sandbox.path(project), env: sandbox.envWithLathe(), shell: true };
  return outcomeOf(spawn(`${scripts[name]} ${flags}`, options));
}

test("each folder of templates/ is a template", () => {
  expect(readdirSync(packagePath("templates")).sort()).toEqual(
    [...TEMPLATE_NAMES, "shared"].sort(),
  );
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
