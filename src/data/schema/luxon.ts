import { createRequire } from "node:module";
import type * as Luxon from "luxon";

const require = createRequire(import.meta.url);

/** Loaded on first use, so that data without formats and zones does not wait for it. */
export function luxon(): typeof Luxon {
  return require("luxon");
}
