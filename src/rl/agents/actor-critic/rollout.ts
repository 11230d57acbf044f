// The steps that an agent has taken since it last learned.

import { requireMemory, withinMemory } from "../../../engine/memory.js";
import { fixedCount } from "../../../graph/shape.js";
import { range } from "../../../support/lists.js";
import type { Observation, Spaces } from "../../environments/environment.js";
import { restoreInto, savedValues } from "../../saved-state.js";
import type { AgentState } from "../agent.js";
import type { Estimates, Experience } from "./advantages.js";

/** A generous figure for a row's scalars and the view of its observation. */
const OTHER_BYTES_PER_ROW = 160;
const KEPT = [
  "observations",
  "actions",
  "logProbabilities",
  "values",
  "rewards",
  "ends",
  "endValues",
] as const;

/** A row is one step of one environment. Rows lie as [steps, environments]. */
export class Rollout implements Experience, Estimates {
  /** The rows that hold a step. */
  filled = 0;
  readonly observationSize: number;
  readonly actionSize: number;
  readonly observations: Observation;
  /** A view of each row, so that copying one allocates nothing. */
  readonly observationRows: readonly Observation[];
  /** As they were drawn: continuous ones are not yet within their bounds. */
  readonly actions: Float32Array;
  readonly logProbabilities: Float32Array;
  readonly values: Float32Array;
  readonly rewards: Float32Array;
  readonly ends: Uint8Array;
  readonly endValues: Float32Array;
  readonly advantages: Float32Array;
  readonly returns: Float32Array;

  constructor(
    { observations, actions }: Spaces,
    readonly rows: number,
  ) {
    const size = fixedCount(observations.shape);
    const Values = observations.dtype === "uint8" ? Uint8Array : Float32Array;
    const bytes = rows * (size * Values.BYTES_PER_ELEMENT + OTHER_BYTES_PER_ROW);
    requireMemory(bytes);
    this.observationSize = size;
    this.actionSize = actions.kind === "discrete" ? 1 : actions.low.length;
    this.observations = withinMemory(bytes, () => new Values(rows * size));
    this.observationRows = range(rows).map((row) =>
      this.observations.subarray(row * size, (row + 1) * size),
    );
    this.actions = new Float32Array(rows * this.actionSize);
    this.logProbabilities = new Float32Array(rows);
    this.values = new Float32Array(rows);
    this.rewards = new Float32Array(rows);
    this.ends = new Uint8Array(rows);
    this.endValues = new Float32Array(rows);
    this.advantages = new Float32Array(rows);
    this.returns = new Float32Array(rows);
  }

  get isFull(): boolean {
    return this.filled === this.rows;
  }

  /** Copies of the filled rows. */
  state(prefix: string): AgentState {
    const copies = KEPT.map((name) => {
      const width = this[name].length / this.rows;
      return [`${prefix}/${name}`, this[name].slice(0, this.filled * width)] as const;
    });
    return new Map(copies);
  }

  restore(prefix: string, state: AgentState): void {
    this.filled = savedValues(state, `${prefix}/ends`, (rows) => rows <= this.rows).length;
    for (const name of KEPT) {
      const width = this[name].length / this.rows;
      restoreInto(this[name], state, `${prefix}/${name}`, this.filled * width);
    }
  }
}
