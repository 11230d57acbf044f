import { reinterpret } from "../engine/dtype.js";
import { allocateAligned } from "../engine/memory.js";
import { GRADIENTS, type Window } from "./update.js";

/** The parameters, the gradients and each kind of updater state, all laid out alike. */
export class FlatBuffers {
  private readonly buffers = new Map<string, Float32Array>();

  /** `length` counts the values of one buffer. */
  constructor(private readonly length: number) {}

  has(name: string): boolean {
    return this.buffers.has(name);
  }

  /** It takes memory from its first use on, and starts as zeros. */
  get(name: string): Float32Array {
    let buffer = this.buffers.get(name);
    if (buffer === undefined) {
      const bytes = allocateAligned(this.length * Float32Array.BYTES_PER_ELEMENT);
      buffer = reinterpret(bytes, "float32") as Float32Array;
      this.buffers.set(name, buffer);
    }
    return buffer;
  }

  view({ flat, offset, length }: Window): Float32Array {
    return this.get(flat).subarray(offset, offset + length);
  }

  /** The memory of a Program's windows, by name, as a Session takes it. */
  views(windows: readonly Window[]): Map<string, Float32Array> {
    return new Map(windows.map((window) => [window.name, this.view(window)]));
  }

  /** Those that carry over from step to step. */
  lasting(): [string, Float32Array][] {
    return [...this.buffers].filter(([name]) => name !== GRADIENTS);
  }
}
