// How each command's time and memory grow when its input is ten times the usual one.
import { itemAt } from "../src/support/lists.js";
import { writeInputs } from "./growth/inputs.js";
import { jobsAt } from "./growth/jobs.js";
import {
  type Costs,
  describeMachine,
  inScratchFolder,
  measureCommand,
  printTable,
} from "./lathe.js";

const TIMES = 10;
/** Sorting ten times as much takes about 13 times as long, and caches hold less of it. */
const MOST_TIME_RATIO = 15;
/** V8 lets its heap grow during a longer run, even if nothing is kept. */
const MOST_STREAMING_MEMORY_RATIO = 1.6;

function measureAll(times: number): Costs[] {
  return inScratchFolder((folder) => {
    writeInputs(folder, times);
    return jobsAt(times).map(({ command, prepare }) => {
      console.error(`${times}×: lathe ${command}`);
      prepare?.(folder);
      const { result: _, ...costs } = measureCommand(command.split(" "), folder);
      return costs;
    });
  });
}

const idle = measureCommand(["datasets", "list"]);
const [usual, large] = [measureAll(1), measureAll(TIMES)];

const rows = jobsAt(1).map(({ grows, command, streams }, index) => {
  const pair = [itemAt(usual, index), itemAt(large, index)] as const;
  // Start-up would hide growth. The floor keeps a job that is all start-up from dividing by nothing.
  const working = ({ processorSeconds }: Costs): number =>
    Math.max(processorSeconds - idle.processorSeconds, idle.processorSeconds);
  const time = working(pair[1]) / working(pair[0]);
  const memory = pair[1].peakBytes / pair[0].peakBytes;
  const holds =
    time <= MOST_TIME_RATIO && memory <= (streams ? MOST_STREAMING_MEMORY_RATIO : TIMES);
  if (!holds) {
    process.exitCode = 1;
  }
  return [
    `\`${command.replace(/ --.*/, "")}\``,
    grows,
    pair.map(({ processorSeconds }) => processorSeconds.toFixed(1)).join(", "),
    `${time.toFixed(1)}×`,
    pair.map(({ peakBytes }) => (peakBytes / 1e6).toFixed(0)).join(", "),
    `${memory.toFixed(1)}×${streams ? ", streams" : ""}`,
    holds ? "yes" : "**no**",
  ];
});

console.log(`${describeMachine()}. One run each.\n`);
printTable(["command", "grows", "processor, s", "time", "peak, MB", "memory", "holds"], rows);
