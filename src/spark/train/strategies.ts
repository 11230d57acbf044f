import { sharing } from "../sharing/sharing.js";
import { averaging } from "./averaging.js";
import type { Strategy } from "./strategy.js";

/** By the names in src/training/remote/options.ts, which holds their options. */
export const strategiesByName: ReadonlyMap<string, Strategy<never>> = new Map<
  string,
  Strategy<never>
>([
  ["sharing", sharing],
  ["averaging", averaging],
]);
