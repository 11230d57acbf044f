// Cuts one sequence, in the order of time, into windows.

import type { PrepareContext } from "../step.js";

/** Window `index` holds the times from `offset + index * every`, for less than `size`. */
export interface Grid {
  readonly size: number;
  readonly every: number;
  readonly offset: number;
  readonly keepEmpty: boolean;
}

export interface TimeWindow<Member> {
  readonly start: number;
  readonly members: readonly Member[];
  /** Its first row. For an empty window, the next row of the sequence. */
  readonly origin: Member;
}

export class TimeWindows<Member> {
  #held: { readonly time: number; readonly member: Member }[] = [];
  /** How many of the held rows no window has had yet. */
  #unused = 0;
  #index: number | undefined;

  constructor(
    private readonly grid: Grid,
    private readonly context: Pick<PrepareContext, "count">,
  ) {}

  /** Gives the windows that end before this row. */
  *add(time: number, member: Member): Generator<TimeWindow<Member>, void> {
    const { size, every, offset, keepEmpty } = this.grid;
    const firstOpen = Math.floor((time - offset - size) / every) + 1;
    for (let index = this.#index ?? firstOpen; index < firstOpen; index++) {
      if (this.#held.length === 0 && !keepEmpty) {
        break;
      }
      yield this.#close(index, member);
    }
    this.#index = firstOpen;
    if (time < this.#startOf(firstOpen)) {
      this.context.count("dropped", 1, (rows) => `dropped ${rows} between two windows`);
      return;
    }
    this.#held.push({ time, member });
    this.#unused += 1;
  }

  *end(): Generator<TimeWindow<Member>, void> {
    for (let index = this.#index ?? 0; this.#held[0] !== undefined; index++) {
      yield this.#close(index, this.#held[0].member);
    }
  }

  #startOf(index: number): number {
    return this.grid.offset + index * this.grid.every;
  }

  #close(index: number, next: Member): TimeWindow<Member> {
    const members = this.#held.map(({ member }) => member);
    if (this.#unused === 0) {
      this.context.count("added", 1, (rows) => `added ${rows} for windows without a new row`);
    } else {
      this.context.count("merged", this.#unused - 1, (rows) => `merged ${rows} into windows`);
    }
    this.#unused = 0;
    this.#held = this.#held.filter(({ time }) => time >= this.#startOf(index + 1));
    return { start: this.#startOf(index), members, origin: members[0] ?? next };
  }
}
