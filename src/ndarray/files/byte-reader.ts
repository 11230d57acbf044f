import type { TypedArray } from "../../engine/dtype.js";
import type { Place, UserError } from "../../support/errors.js";
import { type ByteOrder, decodeElements, ELEMENT_TYPES, type ElementType } from "./elements.js";
import { damagedFile } from "./problems.js";

/** Walks through a file's bytes, and refuses to step past their end. */
export class ByteReader {
  readonly #bytes: Buffer;
  #position = 0;

  constructor(
    bytes: Uint8Array,
    readonly order: ByteOrder,
    /** The kind of file, as errors name it. */
    readonly kind: string,
    readonly at: Place,
  ) {
    this.#bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get remaining(): number {
    return this.#bytes.length - this.#position;
  }

  damaged(reason: string): UserError {
    return damagedFile(this.kind, this.at, reason);
  }

  take(length: number): Buffer {
    if (length < 0 || length > this.remaining) {
      const found = `only ${this.remaining} follow`;
      throw this.damaged(`it needs ${length} bytes at byte ${this.#position}, but ${found}`);
    }
    this.#position += length;
    return this.#bytes.subarray(this.#position - length, this.#position);
  }

  unsigned(width: 1 | 2 | 4): number {
    const bytes = this.take(width);
    return this.order === "little" ? bytes.readUIntLE(0, width) : bytes.readUIntBE(0, width);
  }

  /** Rounded beyond 2^53, where no size passes a check anyway. */
  int64(): number {
    const bytes = this.take(8);
    return Number(this.order === "little" ? bytes.readBigInt64LE() : bytes.readBigInt64BE());
  }

  elements(type: ElementType, count: number, order = this.order): TypedArray {
    return decodeElements(this.take(count * ELEMENT_TYPES[type].bytes), type, order, this.at);
  }

  /** Bytes left over mean a wrong size, or a second array that would be lost. */
  finish(): void {
    if (this.remaining > 0) {
      throw this.damaged(`${this.remaining} more bytes follow its last value`);
    }
  }

  /** The number of elements in a shape that was read from the file. */
  countOf(shape: readonly number[]): number {
    // Zeros are passed over, so that the strides of an empty array are exact too.
    const span = shape.reduce((product, size) => product * Math.max(size, 1), 1);
    if (shape.some((size) => size < 0) || !Number.isSafeInteger(span)) {
      throw this.damaged(`no array has the shape [${shape.join(", ")}]`);
    }
    return shape.includes(0) ? 0 : span;
  }
}
