// Usage: npm run bench -- [WORKLOAD...]
import { quote } from "../src/support/errors.js";
import { suggestName } from "../src/support/suggest.js";
import { formatCount } from "../src/ui/format.js";
import { describeMachine, inScratchFolder, printTable } from "./lathe.js";
import type { Workload } from "./workload.js";
import { WORKLOADS } from "./workloads/index.js";

const ROUNDS = 7;

/** Alternates the two, so that a busy spell on the machine falls on both. */
function measure({ name, description, unit, better, prepare }: Workload, folder: string): string[] {
  const contest = prepare(folder);
  const ours: number[] = [];
  const theirs: number[] = [];
  for (let round = 1; round <= ROUNDS; round += 1) {
    const [lathe, peer] = [contest.lathe(), contest.peer()];
    ours.push(lathe);
    theirs.push(peer);
    console.error(
      `${name} ${round}/${ROUNDS}: ${formatCount(lathe)}, ${formatCount(peer)} ${unit}`,
    );
  }

  const best = better === "higher" ? Math.max : Math.min;
  const [lathe, peer] = [best(...ours), best(...theirs)];
  return [
    description,
    contest.peerName(),
    `${formatCount(lathe)} ${unit}`,
    `${formatCount(peer)} ${unit}`,
    `${(lathe / peer).toFixed(2)}× (${better} is better)`,
  ];
}

const wanted = process.argv.slice(2);
const names = WORKLOADS.map(({ name }) => name);
const unknown = wanted.find((name) => !names.includes(name));

if (unknown === undefined) {
  const chosen = WORKLOADS.filter(({ name }) => wanted.length === 0 || wanted.includes(name));
  const rows = chosen.map((workload) => inScratchFolder((folder) => measure(workload, folder)));
  console.log(`${describeMachine()}. Best of ${ROUNDS} rounds.\n`);
  printTable(["workload", "peer", "Lathe's best", "peer's best", "Lathe ÷ peer"], rows);
} else {
  console.error(`error: unknown workload ${quote(unknown)}\n  ${suggestName(unknown, names)}`);
  process.exitCode = 2;
}
