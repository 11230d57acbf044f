import { fixedCount, formatShape } from "../../graph/shape.js";
import type { Observation, ObservationSpace } from "../../rl/environments/environment.js";
import { FrameProcessor, FrameStack } from "../../rl/pixels/index.js";
import { allocate, type Fault, faultOf } from "./observation-values.js";
import type { StoredPolicy } from "./stored.js";

/** Takes what an environment shows to what the network takes, by the very steps of training. */
export class ObservationEncoder {
  /** Of one example as it is given. Frames to stack lie along a first axis, the oldest first. */
  readonly shape: readonly number[];
  readonly seen: ObservationSpace;
  readonly #steps: { processor: FrameProcessor; stack: FrameStack; frameBytes: number } | undefined;

  constructor({ spaces, pixels, frameShape = [] }: StoredPolicy) {
    this.seen = spaces.observations;
    if (pixels === undefined) {
      this.shape = this.seen.shape;
      return;
    }
    const processor = new FrameProcessor({ shape: frameShape, dtype: "uint8" }, pixels);
    const stack = new FrameStack(processor.shape, pixels.stack);
    this.shape = pixels.stack === 1 ? frameShape : [pixels.stack, ...frameShape];
    this.#steps = { processor, stack, frameBytes: fixedCount(frameShape) };
  }

  /** The number of values that `encode` gives. */
  get size(): number {
    return this.#steps?.stack.observation.length ?? fixedCount(this.shape);
  }

  /** Undefined for the shape of one example. */
  misfit(shape: readonly number[]): Fault | undefined {
    if (shape.join() === this.shape.join()) {
      return undefined;
    }
    const isStacked = this.#steps !== undefined && this.seen.frames !== 1;
    const what = isStacked ? "the latest frames, oldest first," : "each observation";
    return {
      code: "bad-observation",
      message: `expected an observation of ${formatShape(this.shape)}, found ${formatShape(shape)}`,
      hint: `Give ${what} as the environment shows it. In a file, the first axis counts examples.`,
    };
  }

  /** The observation is valid until the next call. */
  encode(values: ArrayLike<number | bigint>): Observation | Fault {
    const { dtype } = this.seen;
    const given = allocate(dtype, values.length);
    for (let index = 0; index < values.length; index++) {
      const value = Number(values[index]);
      const fault = faultOf(value, dtype);
      if (fault !== undefined) {
        return fault;
      }
      given[index] = value;
    }
    if (this.#steps === undefined) {
      return given;
    }
    const { processor, stack, frameBytes } = this.#steps;
    for (let start = 0; start < given.length; start += frameBytes) {
      stack.push(processor.process(given.subarray(start, start + frameBytes) as Uint8Array));
    }
    return stack.observation;
  }
}
