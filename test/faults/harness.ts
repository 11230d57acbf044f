import { readdirSync } from "node:fs";
import { expect } from "vitest";
import { packagePath } from "../../src/support/package-root.js";
import { PENGUINS } from "../e2e/lathe.js";

/** Options that run the command under a fault; `fault.cjs` lists them. */
export function under(fault) {
  const preload = JSON.stringify(packagePath("test", "faults", "fault.cjs"));
  return { env: { NODE_OPTIONS: `--require ${preload}`, FAULT: JSON.stringify(fault) } };
}

export function writeConfig(sandbox, name, changes = {}) {
  const config = {
    data: { path: PENGUINS, split: { validation: 0.2 } },
    target: "species",
    network: { layers: [{ dense: { units: 64 } }, "batchNorm", { dropout: { rate: 0.2 } }] },
    training: { epochs: 3 },
    ...changes,
  };
  sandbox.write(name, JSON.stringify(config));
}

export const SEARCH = { trials: 2, space: { "training.batchSize": { choice: [16, 32] } } };

/** Locks and temporary files, at any depth. */
export function leftovers(folder) {
  return readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.includes(".lathe-"),
  );
}

export function expectRefusal({ status, stderr }, message) {
  expect(status, stderr).toBe(2);
  expect(stderr).toMatch(message);
}
