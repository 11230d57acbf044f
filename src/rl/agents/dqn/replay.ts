// A ring of slots, each with one frame and the step taken from it. An episode's last observation
// has a slot with no step. Stacks of frames and n-step returns are put together when sampled.

import { requireMemory, withinMemory } from "../../../engine/memory.js";
import { fixedCount } from "../../../graph/shape.js";
import { ConfigError, UserError } from "../../../support/errors.js";
import { itemAt } from "../../../support/lists.js";
import type { Observation, ObservationSpace, Step } from "../../environments/environment.js";
import type { RandomStream } from "../../random.js";
import { restoreInto, savedCount } from "../../saved-state.js";
import type { AgentState } from "../agent.js";
import type { DqnOptions } from "./options.js";

/** What each slot holds beside its frame, as float32. */
const ACTION = 0;
const REWARD = 1;
/** The earlier frames of its episode that belong to its stack. */
const HISTORY = 2;
const FACTS = 3;

/** In place of an action: the episode was cut here, or has not gone on yet. */
const OPEN = -1;
/** In place of an action: the episode truly ended here. */
const TERMINAL = -2;

export interface ReplayBatch {
  readonly observations: Observation;
  readonly actions: Int32Array;
  /** The discounted sum of the scaled rewards on the way to `later`. */
  readonly returns: Float32Array;
  /** What the value of `later` counts for: 0 after a true end. */
  readonly discounts: Float32Array;
  readonly later: Observation;
}

type ReplayOptions = Pick<DqnOptions, "replaySize" | "nSteps" | "gamma" | "rewardScale">;

/** What a full buffer takes. */
export function replayBytes(space: ObservationSpace, { replaySize }: ReplayOptions): number {
  const { shape, dtype, frames = 1 } = space;
  const frameBytes =
    (fixedCount(shape) / frames) * (dtype === "uint8" ? 1 : Float32Array.BYTES_PER_ELEMENT);
  return replaySize * (frameBytes + FACTS * Float32Array.BYTES_PER_ELEMENT);
}

export class ReplayBuffer {
  private readonly stack: number;
  private readonly channels: number;
  private readonly frameLength: number;
  private readonly capacity: number;
  private readonly frames: Observation;
  private readonly facts: Float32Array;
  /** The slots ever written. Position p lies in slot p % capacity. */
  private written = 0;

  constructor(
    { shape, dtype, frames = 1 }: ObservationSpace,
    private readonly options: ReplayOptions,
    saved?: AgentState,
  ) {
    this.stack = frames;
    this.frameLength = fixedCount(shape) / frames;
    this.channels = frames === 1 ? this.frameLength : itemAt(shape, -1) / frames;
    // The oldest slots only complete a stack, and the newest only a return.
    this.capacity = options.replaySize + frames - 1 + options.nSteps;
    [this.frames, this.facts] = allocate(dtype, this.capacity, this.frameLength);
    if (saved !== undefined) {
      this.written = savedCount(saved, "replay/written");
      const used = Math.min(this.written, this.capacity);
      restoreInto(this.frames, saved, "replay/frames", used * this.frameLength);
      restoreInto(this.facts, saved, "replay/facts", used * FACTS);
    }
  }

  /** Of any two neighbouring slots, one has a step. */
  get canSample(): boolean {
    return this.written - this.options.nSteps >= 2;
  }

  /** Starts an episode. One that is under way counts as cut, and is dropped if it has no step. */
  begin(observation: Observation): void {
    const { written } = this;
    if (written === 1 || (written > 1 && this.fact(written - 2, ACTION) < 0)) {
      this.written--;
    }
    this.push(observation, OPEN, 0);
  }

  /** The step that followed the last observation. */
  add(action: number, { observation, reward, terminated }: Step): void {
    const from = this.written - 1;
    const start = (from % this.capacity) * FACTS;
    this.facts[start + ACTION] = action;
    this.facts[start + REWARD] = reward * this.options.rewardScale;
    const history = Math.min(this.fact(from, HISTORY) + 1, this.stack - 1);
    this.push(observation, terminated ? TERMINAL : OPEN, history);
  }

  /** Fills the batch with steps drawn evenly, with replacement. */
  sample(random: Pick<RandomStream, "below">, batch: ReplayBatch): void {
    const { replaySize, nSteps } = this.options;
    const end = this.written - nSteps;
    const count = Math.min(end, replaySize);
    let row = 0;
    while (row < batch.actions.length) {
      const position = end - count + random.below(count);
      if (this.fact(position, ACTION) >= 0) {
        this.read(position, batch, row++);
      }
    }
  }

  state(): AgentState {
    const used = Math.min(this.written, this.capacity);
    return new Map<string, Observation | Float64Array>([
      ["replay/frames", this.frames.slice(0, used * this.frameLength)],
      ["replay/facts", this.facts.slice(0, used * FACTS)],
      ["replay/written", Float64Array.of(this.written)],
    ]);
  }

  private fact(position: number, which: number): number {
    return this.facts[(position % this.capacity) * FACTS + which] as number;
  }

  /** Keeps the newest frame of the observation. */
  private push(observation: Observation, ending: number, history: number): void {
    const { frames, channels, stack } = this;
    const slot = this.written++ % this.capacity;
    this.facts[slot * FACTS + ACTION] = ending;
    this.facts[slot * FACTS + HISTORY] = history;
    let to = slot * this.frameLength;
    for (let from = (stack - 1) * channels; from < observation.length; from += stack * channels) {
      for (let channel = 0; channel < channels; channel++) {
        frames[to++] = observation[from + channel] as number;
      }
    }
  }

  private read(position: number, batch: ReplayBatch, row: number): void {
    const { nSteps, gamma } = this.options;
    let total = 0;
    let discount = 1;
    let later = position;
    while (later < position + nSteps && this.fact(later, ACTION) >= 0) {
      total += discount * this.fact(later++, REWARD);
      discount *= gamma;
    }
    batch.actions[row] = this.fact(position, ACTION);
    batch.returns[row] = total;
    batch.discounts[row] = this.fact(later, ACTION) === TERMINAL ? 0 : discount;
    this.readStack(position, batch.observations, row);
    this.readStack(later, batch.later, row);
  }

  /** An episode's first frame stands in for those before it. */
  private readStack(position: number, rows: Observation, row: number): void {
    const { frames, frameLength, channels, stack } = this;
    const history = this.fact(position, HISTORY);
    for (let layer = 0; layer < stack; layer++) {
      const slot = (position - Math.min(stack - 1 - layer, history)) % this.capacity;
      const end = (slot + 1) * frameLength;
      let to = row * stack * frameLength + layer * channels;
      for (let from = slot * frameLength; from < end; from += channels) {
        for (let channel = 0; channel < channels; channel++) {
          rows[to + channel] = frames[from + channel] as number;
        }
        to += stack * channels;
      }
    }
  }
}

function allocate(
  dtype: ObservationSpace["dtype"],
  slots: number,
  frameLength: number,
): [frames: Observation, facts: Float32Array] {
  const Frames = dtype === "uint8" ? Uint8Array : Float32Array;
  const factBytes = FACTS * Float32Array.BYTES_PER_ELEMENT;
  const bytes = slots * (frameLength * Frames.BYTES_PER_ELEMENT + factBytes);
  try {
    requireMemory(bytes);
    return withinMemory(bytes, () => [
      new Frames(slots * frameLength),
      new Float32Array(slots * FACTS),
    ]);
  } catch (cause) {
    if (!(cause instanceof UserError)) {
      throw cause;
    }
    throw new ConfigError({
      code: cause.code,
      path: ["agent", "dqn", "replaySize"],
      message: `the replay buffer is too large: ${cause.reason}`,
      hint: "Lower replaySize, or make the observations smaller.",
      cause,
    });
  }
}
