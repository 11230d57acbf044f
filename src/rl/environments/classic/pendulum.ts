import { clamp } from "../../../support/numbers.js";
import type { Action, ContinuousActions } from "../environment.js";
import { Canvas } from "./canvas.js";
import { numpyUniform } from "./numpy-random.js";
import { defineSimulation, namedObservations, type Simulation } from "./simulation.js";

// A rod of 1 kg and 1 m, hinged at one end, under a gravity of 10.
const GRAVITY_EFFECT = 15;
const TORQUE_EFFECT = 3;
const TOP_TORQUE = 2;
const TOP_SPIN = 8;
const TICK = 0.05;
const TURN = 2 * Math.PI;

const ROD_ROWS = 6;

/** The same angle, between -π and π. */
function fromUpright(angle: number): number {
  const remainder = (angle + Math.PI) % TURN;
  return (remainder < 0 ? remainder + TURN : remainder) - Math.PI;
}

class Pendulum implements Simulation {
  readonly observations = namedObservations(["cosAngle", "sinAngle", "angularVelocity"]);
  readonly actions: ContinuousActions = {
    kind: "continuous",
    low: [-TOP_TORQUE],
    high: [TOP_TORQUE],
  };
  private angle = 0;
  private spin = 0;

  start(seed: number): void {
    const uniform = numpyUniform(seed);
    this.angle = uniform(-Math.PI, Math.PI);
    this.spin = uniform(-1, 1);
  }

  move(action: Action): number {
    const torque = clamp((action as Float32Array)[0] as number, -TOP_TORQUE, TOP_TORQUE);
    // Gymnasium works out the terms of the torque in float32, and a swing magnifies the difference.
    const effort = Math.fround(Math.fround(0.001) * Math.fround(torque * torque));
    const twist = Math.fround(TORQUE_EFFECT * torque);
    const cost = fromUpright(this.angle) ** 2 + 0.1 * this.spin ** 2 + effort;

    const spinRate = GRAVITY_EFFECT * Math.sin(this.angle) + twist;
    this.spin = clamp(this.spin + spinRate * TICK, -TOP_SPIN, TOP_SPIN);
    this.angle += this.spin * TICK;
    return -cost;
  }

  isOver(): boolean {
    return false;
  }

  observe(into: Float32Array): void {
    into[0] = Math.cos(this.angle);
    into[1] = Math.sin(this.angle);
    into[2] = this.spin;
  }

  draw(): string[] {
    const canvas = new Canvas(4 * ROD_ROWS + 1, 2 * ROD_ROWS + 1);
    const hinge = { column: 2 * ROD_ROWS, row: ROD_ROWS };
    canvas.rod(hinge, -this.angle, ROD_ROWS);
    canvas.write(hinge, "+");
    return canvas.lines();
  }
}

export const pendulum = defineSimulation({
  name: "pendulum",
  description:
    "Swing a rod upright and hold it there, with a torque from -2 to 2. Follows Gymnasium's Pendulum-v1.",
  timeLimit: 200,
  create: () => new Pendulum(),
});
