import { totalmem } from "node:os";
import { getHeapStatistics } from "node:v8";
import { quote, UserError } from "./errors.js";

const UNITS = ["", "k", "m", "g", "t"];

/** In bytes: the machine's, or less if a container sets a limit. */
export function machineMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
}

/** The bytes of data to hold in memory. Text such as `500MB` or `2GiB` is a size with its unit. */
export function resolveMemoryLimit(given?: number | string): number {
  if (given === undefined) {
    // Rows of text lie in JavaScript's heap, which has a limit of its own.
    return Math.floor(Math.min(machineMemory(), getHeapStatistics().heap_size_limit) / 4);
  }
  const bytes = typeof given === "number" ? given : parseSize(given);
  if (!(bytes >= 1 && Number.isFinite(bytes))) {
    throw new UserError({
      code: "bad-usage",
      message: `the memory limit ${quote(String(given))} is not a size`,
      hint: "Write a number and a unit, such as 500MB or 2GB.",
    });
  }
  return Math.floor(bytes);
}

/** NaN for text that is no size. */
export function parseSize(text: string): number {
  const match = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(i?)b?|b)$/.exec(text.trim().toLowerCase());
  const [, amount, unit = "", binary] = match ?? [];
  return Number(amount) * (binary ? 1024 : 1000) ** UNITS.indexOf(unit);
}
