// Usage: npm run bench -- [--rounds N] [--list] [NAME...]
import { parseArgs } from "node:util";
import { quote } from "../src/support/errors.js";
import { suggestName } from "../src/support/suggest.js";
import { formatDuration } from "../src/ui/format.js";
import { describeMachine } from "./lathe.js";
import { contendersOf, type Row, runRounds } from "./speed/contest.js";
import { FMA_PEAK } from "./speed/fma-peak.js";
import { printReport } from "./speed/report.js";
import { ROWS } from "./speed/rows/index.js";
import { describeWorkers, stopWorkers } from "./speed/workers.js";

/** `gemm` stands for `gemm-large`, `gemm-large-nt` and so on. */
function isNamed({ name }: Row, wanted: string): boolean {
  return `-${name}-`.includes(`-${wanted}-`);
}

function refuse(message: string): never {
  console.error(`error: ${message}`);
  process.exit(2);
}

const { values, positionals: wanted } = parseArgs({
  options: {
    rounds: { type: "string", default: "7" },
    list: { type: "boolean", default: false },
  },
  allowPositionals: true,
});
const rounds = Number(values.rounds);
if (!Number.isInteger(rounds) || rounds < 1) {
  refuse(`--rounds takes a positive whole number, not ${quote(values.rounds)}`);
}
const unknown = wanted.find((name) => !ROWS.some((row) => isNamed(row, name)));
if (unknown !== undefined) {
  const names = ROWS.map(({ name }) => name);
  refuse(`no row is named ${quote(unknown)}\n  ${suggestName(unknown, names)}`);
}
const rows = ROWS.filter((row) => wanted.length === 0 || wanted.some((name) => isNamed(row, name)));

if (values.list) {
  console.log(rows.map(({ name, work }) => `${name}: ${work}`).join("\n"));
} else {
  // Leaves through the handlers that remove the scratch files and end the workers.
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.on(signal, () => process.exit(1));
  }
  const best = await runRounds([FMA_PEAK, ...rows.flatMap(contendersOf)], rounds);
  stopWorkers();
  console.log(`${describeMachine()}. ${describeWorkers()}`);
  console.log(`Rounds: ${rounds}, in ${formatDuration(process.uptime())}.`);
  printReport(rows, best);
}
