import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { UserError } from "./errors.js";

const forgotten = new FinalizationRegistry<number>(closeSync);

/** Scratch space on disk. It has no name, so not even a killed process leaves it behind. */
export class TemporaryFile {
  readonly descriptor: number;
  #bytes = 0;

  constructor() {
    const path = join(tmpdir(), `lathe-${randomUUID()}`);
    this.descriptor = explained(() => openSync(path, "wx+", 0o600));
    unlinkSync(path);
    forgotten.register(this, this.descriptor, this);
  }

  get bytes(): number {
    return this.#bytes;
  }

  append({ buffer, byteOffset, byteLength }: ArrayBufferView): void {
    const data = new Uint8Array(buffer, byteOffset, byteLength);
    for (let done = 0; done < byteLength; ) {
      done += explained(() => writeSync(this.descriptor, data, done, byteLength - done));
    }
    this.#bytes += byteLength;
  }

  read(offset: number, length: number): Buffer {
    const data = Buffer.allocUnsafeSlow(length);
    for (let done = 0; done < length; ) {
      const count = explained(() =>
        readSync(this.descriptor, data, done, length - done, offset + done),
      );
      if (count === 0) {
        throw new RangeError("a read went past the end of a temporary file");
      }
      done += count;
    }
    return data;
  }

  /** Frees the space now, rather than when this is garbage. */
  close(): void {
    if (forgotten.unregister(this)) {
      closeSync(this.descriptor);
    }
  }
}

function explained<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    throw new UserError({
      code: "no-temporary-space",
      at: { file: tmpdir() },
      message: `data beyond the memory limit cannot be kept here (${(cause as NodeJS.ErrnoException).code})`,
      hint: "Point TMPDIR at a writable folder with room, or raise --memory-limit.",
      cause,
    });
  }
}
