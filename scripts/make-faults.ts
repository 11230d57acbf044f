// Generates datasets/faults.csv.

import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { range } from "../src/support/lists.js";
import { packagePath } from "../src/support/package-root.js";

const MACHINES = 600;

/** Each fault strikes on its own, and moves some of the readings. */
function machineRow(machine: number): string {
  const digest = createHash("sha256").update(`machine ${machine}`).digest();
  let drawn = 0;
  const uniform = (): number => digest.readUInt8(drawn++) / 256;
  const noise = (size: number): number => size * (uniform() + uniform() + uniform() - 1.5);
  const strikes = (chance: number): number => (uniform() < chance ? 1 : 0);

  const faults = { friction: strikes(0.3), imbalance: strikes(0.25), leak: strikes(0.2) };
  const load = 20 + 80 * uniform();
  const temperature = 40 + 0.3 * load + 12 * faults.friction + noise(6);
  const vibration = 2 + 0.02 * load + 2 * faults.imbalance + 0.5 * faults.friction + noise(1);
  const pressure = 3 + 0.03 * load - 1.2 * faults.leak + noise(0.6);
  const readings = [load, temperature, vibration, pressure].map((value) => value.toFixed(1));
  const present = Object.entries(faults).filter(([, struck]) => struck === 1);
  return [...readings, present.map(([name]) => name).join(";")].join(",");
}

const lines = ["load,temperature,vibration,pressure,faults", ...range(MACHINES).map(machineRow)];
writeFileSync(packagePath("datasets", "faults.csv"), `${lines.join("\n")}\n`);
