import type { Action } from "../environment.js";
import { Canvas } from "./canvas.js";
import { numpyUniform } from "./numpy-random.js";
import {
  defineSimulation,
  namedActions,
  namedObservations,
  type Simulation,
} from "./simulation.js";

// In metres, kilograms and seconds, after Barto, Sutton and Anderson (1983).
const GRAVITY = 9.8;
const POLE_MASS = 0.1;
const MASS = POLE_MASS + 1;
const HALF_POLE = 0.5;
const POLE_MOMENT = POLE_MASS * HALF_POLE;
const PUSH = 10;
const TICK = 0.02;
const TRACK_END = 2.4;
const FALLEN_ANGLE = (24 * Math.PI) / 360;
const START_SPREAD = 0.05;

const COLUMNS = 61;
const POLE_ROWS = 8;

class CartPole implements Simulation {
  readonly observations = namedObservations(["position", "velocity", "angle", "angularVelocity"]);
  readonly actions = namedActions(["left", "right"]);
  private position = 0;
  private velocity = 0;
  private angle = 0;
  private spin = 0;

  start(seed: number): void {
    const uniform = numpyUniform(seed);
    this.position = uniform(-START_SPREAD, START_SPREAD);
    this.velocity = uniform(-START_SPREAD, START_SPREAD);
    this.angle = uniform(-START_SPREAD, START_SPREAD);
    this.spin = uniform(-START_SPREAD, START_SPREAD);
  }

  move(action: Action): number {
    const sine = Math.sin(this.angle);
    const cosine = Math.cos(this.angle);
    const force = action === 1 ? PUSH : -PUSH;
    const drive = (force + POLE_MOMENT * (this.spin * this.spin) * sine) / MASS;
    const inertia = HALF_POLE * (4 / 3 - (POLE_MASS * (cosine * cosine)) / MASS);
    const spinRate = (GRAVITY * sine - cosine * drive) / inertia;

    this.position += TICK * this.velocity;
    this.velocity += TICK * (drive - (POLE_MOMENT * spinRate * cosine) / MASS);
    this.angle += TICK * this.spin;
    this.spin += TICK * spinRate;
    return 1;
  }

  isOver(): boolean {
    return Math.abs(this.position) > TRACK_END || Math.abs(this.angle) > FALLEN_ANGLE;
  }

  observe(into: Float32Array): void {
    into[0] = this.position;
    into[1] = this.velocity;
    into[2] = this.angle;
    into[3] = this.spin;
  }

  draw(): string[] {
    const canvas = new Canvas(COLUMNS, POLE_ROWS + 2);
    const middle = (COLUMNS - 1) / 2;
    const column = Math.round(middle + (this.position / TRACK_END) * (middle - 3));
    const cart = { column, row: POLE_ROWS };
    canvas.rod(cart, this.angle, POLE_ROWS);
    canvas.write(cart, "█████");
    canvas.write({ column: middle, row: POLE_ROWS + 1 }, "─".repeat(COLUMNS));
    return canvas.lines();
  }
}

export const cartPole = defineSimulation({
  name: "cartPole",
  description:
    "Push a cart left or right to keep its pole upright, for 1 a step. Follows Gymnasium's CartPole-v1.",
  timeLimit: 500,
  create: () => new CartPole(),
});
