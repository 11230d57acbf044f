import { createHash } from "node:crypto";

const BYTES_PER_DRAW = 6;

/** Random numbers that depend on a key alone, so that no trial's draws depend on another's. */
export class Draws {
  private count = 0;

  constructor(private readonly key: string) {}

  /** From 0 up to, and not including, 1. */
  uniform(): number {
    const digest = createHash("sha256")
      .update(`${this.key}/${this.count++}`)
      .digest();
    return digest.readUIntBE(0, BYTES_PER_DRAW) / 256 ** BYTES_PER_DRAW;
  }

  /** By the Box-Muller transform. */
  normal(): number {
    const radius = Math.sqrt(-2 * Math.log(1 - this.uniform()));
    return radius * Math.cos(2 * Math.PI * this.uniform());
  }
}
