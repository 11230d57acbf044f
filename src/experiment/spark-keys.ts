import { ConfigError } from "../support/errors.js";
import type { Experiment } from "./experiment.js";

/** For a run that trains on one machine. `reason` says why it does. */
export function refuseIdleSparkKeys({ source, config }: Experiment, reason: string): void {
  if (config.spark !== undefined) {
    const message = `spark has no effect, because ${reason}`;
    const hint = "It is for `lathe train --spark MASTER`. To leave it out, add --set spark=null.";
    throw source.placed(new ConfigError({ code: "dead-key", path: ["spark"], message, hint }));
  }
}
