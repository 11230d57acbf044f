import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../../src/support/package-root.js";
import { Sandbox } from "../e2e/lathe.js";

const sandbox = new Sandbox();
const options = { cwd: sandbox.folder, encoding: "utf8" } as const;

function lathe(args: string[], env = process.env) {
  return spawnSync(process.execPath, ["package/bin/run.js", ...args], { ...options, env });
}

test("the packed package builds its engine on first use", { timeout: 900_000 }, () => {
  const pack = ["pack", "--silent", "--ignore-scripts", packagePath()];
  execFileSync("tar", ["-xzf", execFileSync("npm", pack, options).trim()], options);
  symlinkSync(packagePath("node_modules"), sandbox.path("node_modules"));
  expect(existsSync(sandbox.path("package/dist/library/types/index.d.ts"))).toBe(true);
  expect(lathe(["init", "project"]).status).toBe(0);
  const train = ["train", "project/experiment.yaml", "--json"];

  const withoutTools = lathe(train, { PATH: sandbox.folder });
  expect(withoutTools.status).toBe(2);
  expect(JSON.parse(withoutTools.stdout).error.code).toBe("missing-build-tool");

  const first = lathe(train);
  expect(first.stderr).toContain("Building Lathe's engine");
  expect(JSON.parse(first.stdout).metrics.accuracy).toBeGreaterThan(0.9);

  const second = lathe(train, { PATH: sandbox.folder });
  expect(second.status, second.stderr).toBe(0);
});
