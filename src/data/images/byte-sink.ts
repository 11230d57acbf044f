import { mapFile } from "../../engine/mapped-file.js";
import { withinMemory } from "../../engine/memory.js";
import { resolveMemoryLimit } from "../../support/memory-limit.js";
import { TemporaryFile } from "../../support/temporary-file.js";

const FIRST_CAPACITY = 1 << 20;

function sharedBytes(length: number): Uint8Array {
  return withinMemory(length, () => new Uint8Array(new SharedArrayBuffer(length)));
}

/** Joins bytes into one array: in memory up to a limit, and beyond it in a mapped file. */
export class ByteSink {
  readonly #limit: number;
  #held: Uint8Array;
  #length = 0;
  #file: TemporaryFile | undefined;

  constructor(memoryLimit: number | undefined, expectedBytes = FIRST_CAPACITY) {
    this.#limit = resolveMemoryLimit(memoryLimit);
    const fits = expectedBytes <= this.#limit;
    this.#held = sharedBytes(fits ? expectedBytes : Math.min(FIRST_CAPACITY, this.#limit));
    // Bytes that are known not to fit need never be held, beyond a buffer for writing.
    this.#limit = fits ? this.#limit : this.#held.length;
  }

  append(bytes: Uint8Array): void {
    if (this.#length + bytes.length > this.#limit) {
      this.#spill().append(bytes);
      return;
    }
    const needed = this.#length + bytes.length;
    if (needed > this.#held.length) {
      const larger = sharedBytes(Math.min(this.#limit, 2 * needed));
      larger.set(this.#held);
      this.#held = larger;
    }
    this.#held.set(bytes, this.#length);
    this.#length = needed;
  }

  finish(): Uint8Array {
    if (this.#file === undefined) {
      return this.#held.subarray(0, this.#length);
    }
    const file = this.#spill();
    try {
      return new Uint8Array(mapFile(file.descriptor, file.bytes));
    } finally {
      file.close();
    }
  }

  #spill(): TemporaryFile {
    this.#file ??= new TemporaryFile();
    this.#file.append(this.#held.subarray(0, this.#length));
    this.#length = 0;
    return this.#file;
  }
}
