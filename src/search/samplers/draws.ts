import { createHash } from "node:crypto";

const BYTES_PER_DRAW = 6;
const DRAWS_PER_BLOCK = 256;

/** Random numbers that depend on a key alone, so that no trial's draws depend on another's. */
export class Draws {
  private count = 0;
  private block: Buffer = Buffer.alloc(0);

  constructor(private readonly key: string) {}

  /** From 0 up to, and not including, 1. */
  uniform(): number {
    const place = this.count % DRAWS_PER_BLOCK;
    if (place === 0) {
      const hash = createHash("shake256", { outputLength: DRAWS_PER_BLOCK * BYTES_PER_DRAW });
      this.block = hash.update(`${this.key}/${this.count}`).digest();
    }
    this.count += 1;
    return this.block.readUIntBE(place * BYTES_PER_DRAW, BYTES_PER_DRAW) / 256 ** BYTES_PER_DRAW;
  }

  /** By the Box-Muller transform. */
  normal(): number {
    const radius = Math.sqrt(-2 * Math.log(1 - this.uniform()));
    return radius * Math.cos(2 * Math.PI * this.uniform());
  }
}
