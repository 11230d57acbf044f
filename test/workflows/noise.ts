import { createHash } from "node:crypto";

/** From 0 to 1, fixed by the row and the name, and unrelated between names. */
export const noise = (row, name) =>
  createHash("md5").update(`${name} ${row}`).digest().readUInt32LE() / 2 ** 32;
