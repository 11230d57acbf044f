// Runs rounds of targets, in a process of its own since an input may crash or hang it.

import { once } from "node:events";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { LatheError } from "../../src/support/errors.js";
import { Random } from "./random.js";
import { writeIn } from "./target.js";

const MOST_ALLOCATED_BYTES = 2 ** 30;

const plan = JSON.parse(process.argv[2]);
const { names, seed, rounds, seconds, folder, replay, module = "./targets/index.js" } = plan;
const { targets } = await import(module);

/** Waits until it is sent, so that the supervisor knows what a dead worker was reading. */
const tell = (message) => new Promise((resolve) => process.send(message, resolve));

/** Pages that are never touched would not show in the size of the process. */
async function readWithinMemory(sample, file, bytes) {
  const before = process.memoryUsage().arrayBuffers;
  const [outcome] = await Promise.allSettled([(async () => sample.read(file, bytes))()]);
  const allocated = process.memoryUsage().arrayBuffers - before;
  if (allocated > MOST_ALLOCATED_BYTES) {
    throw new Error(`allocated ${allocated} bytes`);
  }
  if (outcome.status === "rejected") {
    throw outcome.reason;
  }
}

async function attempt(sample, bytes, start) {
  const file = writeIn(folder, `inputs/${start.target}/${sample.name}`, bytes);
  await tell({ start: { ...start, file } });
  try {
    await readWithinMemory(sample, file, Buffer.from(bytes));
    await tell({ outcome: "accepted" });
  } catch (error) {
    if (error instanceof LatheError) {
      await tell({ outcome: "refused" });
      return;
    }
    process.send({ fault: String(error?.stack ?? error) });
    // The supervisor copies the input before another takes its name.
    await once(process, "message");
  }
}

async function fuzz(target, samples) {
  const end = performance.now() + (seconds ?? Infinity) * 1000;
  for (let round = 0; round < (rounds ?? Infinity) && performance.now() < end; round++) {
    const random = new Random(`${seed}/${target}/${round}`);
    const sample = samples[round % samples.length];
    const bytes = sample.mutate(sample.bytes, random);
    await attempt(sample, bytes, { target, round, changes: random.notes.join("; ") });
  }
}

for (const target of names) {
  const samples = await targets[target](folder);
  if (replay === undefined) {
    await fuzz(target, samples);
  } else {
    const sample = samples.find(({ name }) => name === basename(replay));
    await attempt(sample, readFileSync(replay), { target, round: 0, changes: "replayed" });
  }
}
process.exit(0);
