import { clamp } from "../../../support/numbers.js";
import type { Action } from "../environment.js";
import { Canvas, type Point } from "./canvas.js";
import { numpyUniform } from "./numpy-random.js";
import {
  defineSimulation,
  namedActions,
  namedObservations,
  type Simulation,
} from "./simulation.js";

// After Moore (1990).
const LEFT_WALL = -1.2;
const RIGHT_WALL = 0.6;
const FLAG = 0.5;
const TOP_SPEED = 0.07;
const ENGINE = 0.001;
const GRAVITY = 0.0025;

const COLUMNS = 61;
const HILL_ROWS = 10;

function onRoad(position: number, rowsAbove: number): Point {
  return {
    column: ((position - LEFT_WALL) / (RIGHT_WALL - LEFT_WALL)) * (COLUMNS - 1),
    row: 1 + (HILL_ROWS * (1 - Math.sin(3 * position))) / 2 - rowsAbove,
  };
}

class MountainCar implements Simulation {
  readonly observations = namedObservations(["position", "velocity"]);
  readonly actions = namedActions(["left", "coast", "right"]);
  private position = 0;
  private velocity = 0;

  start(seed: number): void {
    this.position = numpyUniform(seed)(-0.6, -0.4);
    this.velocity = 0;
  }

  move(action: Action): number {
    const pull = ((action as number) - 1) * ENGINE - Math.cos(3 * this.position) * GRAVITY;
    this.velocity = clamp(this.velocity + pull, -TOP_SPEED, TOP_SPEED);
    this.position = clamp(this.position + this.velocity, LEFT_WALL, RIGHT_WALL);
    if (this.position === LEFT_WALL) {
      this.velocity = Math.max(this.velocity, 0);
    }
    return -1;
  }

  isOver(): boolean {
    return this.position >= FLAG && this.velocity >= 0;
  }

  observe(into: Float32Array): void {
    into[0] = this.position;
    into[1] = this.velocity;
  }

  draw(): string[] {
    const canvas = new Canvas(COLUMNS, HILL_ROWS + 2);
    for (let column = 0; column < COLUMNS; column++) {
      const position = LEFT_WALL + ((RIGHT_WALL - LEFT_WALL) * column) / (COLUMNS - 1);
      canvas.write(onRoad(position, 0), "·");
    }
    canvas.write(onRoad(FLAG, 1), "P");
    canvas.write(onRoad(this.position, 1), "●");
    return canvas.lines();
  }
}

export const mountainCar = defineSimulation({
  name: "mountainCar",
  description:
    "Rock a weak car out of a valley to the flag, for -1 a step. Follows Gymnasium's MountainCar-v0.",
  timeLimit: 200,
  create: () => new MountainCar(),
});
