// Generates datasets/signals.csv and datasets/pumps.csv.

import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { range } from "../src/support/lists.js";
import { packagePath } from "../src/support/package-root.js";

const SIGNALS_PER_SHAPE = 30;
const PUMPS = 40;

type Draw = (low: number, high: number) => number;

/** Of the time from 0 to 1, and a number that differs from signal to signal. */
const SHAPES: Readonly<Record<string, (time: number, variety: number) => number>> = {
  ramp: (time) => 2 * time - 1,
  spike: (time, variety) => (Math.abs(time - 0.2 - 0.6 * variety) < 0.06 ? 2 : 0),
  wave: (time, variety) => Math.sin(2 * Math.PI * (3 * time + variety)),
};

/** Numbers that follow from the name alone. */
function drawFor(name: string): Draw {
  let drawn = 0;
  return (low, high) => {
    const digest = createHash("sha256").update(`${name} ${drawn++}`).digest();
    return low + ((high - low) * digest.readUInt32BE()) / 2 ** 32;
  };
}

function signalRows(number: number): string[] {
  const id = `signal-${number + 1}`;
  const draw = drawFor(id);
  const shapes = Object.entries(SHAPES);
  const [length, variety, level] = [Math.floor(draw(14, 25)), draw(0, 1), draw(-0.3, 0.3)];
  return shapes
    .filter((_, index) => index === number % shapes.length)
    .flatMap(([shape, valueAt]) =>
      range(length).map((step) => {
        const value = level + valueAt(step / (length - 1), variety) + draw(-0.25, 0.25);
        return `${id},${step + 1},${value.toFixed(2)},${shape}`;
      }),
    );
}

/** A clogged pump moves less water than is usual for its size, at a higher pressure. */
function pumpRows(number: number): string[] {
  const pump = `pump-${number + 1}`;
  const draw = drawFor(pump);
  const [size, usualFlow] = number % 2 === 0 ? ["small", 20] : ["large", 30];
  let isClogged = false;
  return range(Math.floor(draw(20, 31))).map((minute) => {
    isClogged = draw(0, 1) < 0.12 ? !isClogged : isClogged;
    const flow = usualFlow - (isClogged ? 8 : 0) + draw(-5, 5);
    const pressure = (isClogged ? 2.3 : 2) + draw(-0.4, 0.4);
    const state = isClogged ? "clogged" : "clear";
    return `${pump},${minute},${size},${flow.toFixed(1)},${pressure.toFixed(2)},${state}`;
  });
}

function write(name: string, header: string, rows: readonly string[]): void {
  writeFileSync(packagePath("datasets", name), `${[header, ...rows].join("\n")}\n`);
}

const signals = range(SIGNALS_PER_SHAPE * Object.keys(SHAPES).length).flatMap(signalRows);
write("signals.csv", "id,step,value,shape", signals);
write("pumps.csv", "pump,minute,size,flow,pressure,state", range(PUMPS).flatMap(pumpRows));
