// What the addon checks. Only Lathe's own code feeds it, so it refuses with a plain Error.

import { join } from "node:path";
import { addon, createPool } from "../../../src/engine/addon.js";
import { Codec } from "../../../src/spark/sharing/codec.js";
import { UserError } from "../../../src/support/errors.js";
import { train } from "../../../src/workflows/train.js";
import { jsonBytes, mutateBytes, mutateJson, parseJson } from "../mutations.js";
import { samplesOf } from "../target.js";
import { experimentOf } from "./experiments.js";

/** An error of the C++ library's own, such as a failed allocation, is no refusal. */
function refusing(work) {
  try {
    work();
  } catch (error) {
    if (/std::|bad_alloc|vector::|basic_string|map::at/.test(error.message)) {
      throw error;
    }
    throw new UserError({ code: "refused", message: error.message, hint: "" });
  }
}

/** The entries and buffer sizes of the first Program that a run gives the engine. */
async function programOf(folder, template) {
  const { Machine } = addon();
  const programs = [];
  addon().Machine = new Proxy(Machine, {
    construct(_, [pool, entries, buffers]) {
      programs.push({ entries, sizes: buffers.map(({ byteLength }) => byteLength) });
      return new Machine(pool, entries, buffers);
    },
  });
  try {
    const { source, data } = experimentOf(folder, template);
    await train({ source, data, threads: 1, out: join(folder, "watched.zip") });
  } finally {
    addon().Machine = Machine;
  }
  return programs.toSorted((a, b) => b.entries.flat().length - a.entries.flat().length)[0];
}

/** Each sample is one instruction, of a kernel that no other sample of its template has. */
export async function programs(folder) {
  const pool = createPool(1);
  const samples = [];
  for (const template of ["series-classification", "images", "text-classification"]) {
    const { entries, sizes } = await programOf(folder, template);
    const buffers = sizes.map((bytes) => new Uint8Array(bytes));
    const files = entries.flat().map((one) => [`${template}-${one.kernel}.json`, jsonBytes(one)]);
    const run = (_, bytes) => {
      const instruction = parseJson(bytes);
      refusing(() => new (addon().Machine)(pool, [[instruction]], buffers).run(0, [2, 2]));
    };
    samples.push(...samplesOf(Object.fromEntries(files), mutateJson, run));
  }
  return samples;
}

export function updates() {
  const learned = [
    { offset: 0, length: 200 },
    { offset: 210, length: 70 },
  ];
  const gradients = Float32Array.from({ length: 280 }, (_, index) => Math.sin(index) ** 9);
  return ["dense", "fixedThreshold", "adaptiveThreshold", "threshold", "topK"].flatMap((name) => {
    const codec = new Codec(name, { learned, flatLength: gradients.length });
    return samplesOf({ [name]: codec.encode(gradients, 1, 0) }, mutateBytes, (_, bytes) => {
      const total = new Float32Array(gradients.length);
      refusing(() => codec.add(bytes, 1, total));
      if (total.subarray(200, 210).some((value) => value !== 0)) {
        throw new Error("an update wrote between its segments");
      }
    });
  });
}
