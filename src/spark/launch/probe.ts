// The first job of an application: do the executors run this very code, and does its engine load?

import { hostname } from "node:os";
import { engineInfo } from "../../engine/addon.js";
import { UserError } from "../../support/errors.js";
import type { Cluster } from "../cluster.js";
import { type ExecutorTask, toFrame } from "../executor-task.js";
import { codeHash } from "./code-hash.js";

const HINT =
  "Install the same Lathe and Node on a machine like the executors, and run " +
  "`lathe doctor --spark-runtime FILE` there. Then add --spark-runtime FILE here.";

/** Node's major version decides how values are serialised. */
export function identity(): string {
  return `Lathe ${codeHash().slice(0, 12)} on Node ${process.versions.node.split(".")[0]}`;
}

export const probe: ExecutorTask<string> = {
  name: "probe",
  async *run(expected) {
    if (identity() !== expected) {
      throw new UserError({
        code: "spark-runtime-differs",
        message: `the executor on ${hostname()} runs ${identity()}, but this is ${expected}`,
        hint: HINT,
      });
    }
    try {
      yield toFrame(engineInfo().isa);
    } catch (error) {
      throw new UserError({
        code: "spark-runtime-unusable",
        message: `the engine does not load on ${hostname()}: ${(error as Error).message}`,
        hint: HINT,
      });
    }
  },
};

export async function probeExecutors(cluster: Cluster): Promise<void> {
  const slots = await cluster.scatter(Array.from({ length: cluster.slots }, () => []));
  const answers = await cluster.map({ task: probe, options: identity() }, slots);
  for await (const _answer of cluster.collect(answers)) {
    // An executor that is unfit throws.
  }
}
