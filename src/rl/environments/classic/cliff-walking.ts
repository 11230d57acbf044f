import { clamp } from "../../../support/numbers.js";
import type { Action } from "../environment.js";
import {
  defineSimulation,
  namedActions,
  namedObservations,
  type Simulation,
} from "./simulation.js";

// Example 6.6 of Sutton and Barto's Reinforcement Learning: An Introduction.
const MAP = ["............", "............", "............", "S##########G"];
const ROWS = MAP.length;
const COLUMNS = 12;
const CELLS = MAP.join("");
const START = CELLS.indexOf("S");
const FALL_REWARD = -100;

const MOVES = [
  { name: "up", down: -1, right: 0 },
  { name: "right", down: 0, right: 1 },
  { name: "down", down: 1, right: 0 },
  { name: "left", down: 0, right: -1 },
] as const;

class CliffWalking implements Simulation {
  readonly observations = namedObservations(Array.from(CELLS, (_, cell) => `cell${cell}`));
  readonly actions = namedActions(MOVES.map(({ name }) => name));
  private cell = START;

  start(): void {
    this.cell = START;
  }

  move(action: Action): number {
    const { down, right } = MOVES[action as 0 | 1 | 2 | 3];
    const row = clamp(Math.floor(this.cell / COLUMNS) + down, 0, ROWS - 1);
    const column = clamp((this.cell % COLUMNS) + right, 0, COLUMNS - 1);
    const reached = row * COLUMNS + column;
    const hasFallen = CELLS[reached] === "#";
    this.cell = hasFallen ? START : reached;
    return hasFallen ? FALL_REWARD : -1;
  }

  isOver(): boolean {
    return CELLS[this.cell] === "G";
  }

  observe(into: Float32Array): void {
    into.fill(0);
    into[this.cell] = 1;
  }

  draw(): string[] {
    const marks = Array.from(CELLS, (mark, cell) => (cell === this.cell ? "@" : mark));
    return MAP.map((_, row) => marks.slice(row * COLUMNS, (row + 1) * COLUMNS).join(" "));
  }
}

export const cliffWalking = defineSimulation({
  name: "cliffWalking",
  description:
    "Walk along a cliff to the goal, for -1 a step and -100 a fall. Follows Gymnasium's CliffWalking-v1, with the cell one-hot and a time limit.",
  timeLimit: 200,
  create: () => new CliffWalking(),
});
