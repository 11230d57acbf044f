// What `npm run fuzz` runs. docs/development.md describes it.

import { randomInt } from "node:crypto";
import { basename, relative, resolve } from "node:path";
import { parseArgs } from "node:util";
import { fuzz } from "./supervisor.js";
import { targets } from "./targets/index.js";

const text = { type: "string" } as const;
const { values, positionals } = parseArgs({
  options: { seconds: text, rounds: text, seed: text, replay: text },
  allowPositionals: true,
});
const replay = values.replay && resolve(values.replay);
const chosen = replay ? [basename(resolve(replay, "../.."))] : positionals;
const names = chosen.length > 0 ? chosen : Object.keys(targets);
const seed = Number(values.seed ?? randomInt(1e6));
const rounds = values.rounds && Number(values.rounds);
const seconds = rounds ? undefined : Number(values.seconds ?? 10);
if (
  !names.every((name) => name in targets) ||
  !Number.isInteger(seed) ||
  !((rounds ?? seconds) > 0)
) {
  console.error("usage: npm run fuzz -- [--seconds N | --rounds N] [--seed N] [TARGET…]");
  console.error(`targets: ${Object.keys(targets).join(", ")}`);
  process.exit(2);
}

console.log(replay ? `replaying ${replay}` : `seed ${seed}`);
const { counts, failures } = await fuzz({
  names,
  seed,
  seconds,
  rounds,
  replay,
  onFailure({ saved, changes, fault }) {
    console.log(`failed: ${relative(".", saved)}\nchanges: ${changes}\n${fault}\n`);
  },
});
console.table(counts);
process.exitCode = failures.length > 0 ? 1 : 0;
