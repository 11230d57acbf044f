import type { Environment, OpenEnvironment } from "../../environments/environment.js";
import type { Agent } from "../agent.js";

/** Starts an agent on `count` copies of an environment, and closes them if that fails. */
export async function startWithCopies(
  open: OpenEnvironment,
  count: number,
  start: (environments: readonly Environment[]) => Promise<Agent>,
): Promise<Agent> {
  const environments: Environment[] = [];
  try {
    while (environments.length < count) {
      environments.push(await open());
    }
    return await start(environments);
  } catch (error) {
    // The first failure is the one to report.
    await closeAll(environments).catch(() => undefined);
    throw error;
  }
}

export function closeAll(environments: readonly Environment[]): Promise<void> {
  return settleAll(environments.map(async (environment) => environment.close()));
}

/** Waits for all of the work even if some fails, and then throws the first failure. */
export async function settleAll(work: readonly Promise<void>[]): Promise<void> {
  for (const outcome of await Promise.allSettled(work)) {
    if (outcome.status === "rejected") {
      throw outcome.reason;
    }
  }
}
