import { permutation } from "../../../engine/random.js";
import { type Cell, OFFSETS, type Prize, type World } from "./world.js";

interface Outcome {
  readonly reward: number;
  readonly terminated: boolean;
  readonly truncated: boolean;
}

/** The rules of a grid world, and the state of one episode in it. */
export class Walk {
  position = 0;
  facing = 0;
  #steps = 0;
  readonly #paidAt = new Map<Prize, number>();
  /** What the start itself earned, which the first step pays. */
  #owed = 0;

  constructor(readonly world: World) {
    this.restart(0);
  }

  restart(seed: number): void {
    const { starts, facing } = this.world;
    const [pick = 0] =
      starts.length > 1 ? permutation(starts.length, { seed, purpose: "start" }) : [];
    this.position = starts[pick] ?? 0;
    this.facing = facing;
    this.#steps = 0;
    this.#paidAt.clear();
    this.#owed = this.#collect();
  }

  step(action: number): Outcome {
    const { moves, stepReward, limit } = this.world;
    const move = moves[action];
    if (move === undefined) {
      throw new RangeError(`action ${action} is not one of this world's ${moves.length}`);
    }
    const turned = (this.facing + move.direction) % 4;
    if (move.kind === "turn") {
      this.facing = turned;
    } else {
      this.#advance(move.kind === "compass" ? move.direction : turned);
    }
    this.#steps += 1;
    const { ends, reward } = this.#cell;
    const truncated = !ends && this.#steps >= limit.steps;
    const earned = stepReward + reward + this.#collect() + this.#owed;
    this.#owed = 0;
    return { reward: truncated ? earned + limit.reward : earned, terminated: ends, truncated };
  }

  isWithheld(prize: Prize): boolean {
    const paidAt = this.#paidAt.get(prize);
    return paidAt !== undefined && this.#steps - paidAt < prize.cooldown;
  }

  /** Whether the cell had prizes, and has none to give now. */
  isSpent({ prizes }: Cell): boolean {
    return prizes.length > 0 && prizes.every((prize) => this.isWithheld(prize));
  }

  get #cell(): Cell {
    return this.world.cells[this.position] as Cell;
  }

  #advance(direction: number): void {
    const { width, height, cells } = this.world;
    const [across, down] = OFFSETS[direction] ?? [0, 0];
    const column = (this.position % width) + across;
    const row = Math.floor(this.position / width) + down;
    const isInside = column >= 0 && column < width && row >= 0 && row < height;
    if (isInside && cells[row * width + column]?.isWall === false) {
      this.position = row * width + column;
    }
  }

  #collect(): number {
    let total = 0;
    for (const prize of this.#cell.prizes) {
      if (!this.isWithheld(prize)) {
        total += prize.reward;
        this.#paidAt.set(prize, this.#steps);
      }
    }
    return total;
  }
}
