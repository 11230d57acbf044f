// Top-level keys that the schema accepts, and that do nothing for the task at hand.

import type { ConfigSource } from "../config/source.js";
import { ConfigError } from "../support/errors.js";
import { tasks } from "../tasks/index.js";
import type { Trainer } from "../tasks/plan.js";
import type { Task } from "../tasks/task.js";

/** Examples come from data or from an environment, and the task says which. */
export function refuseIdleSource(source: ConfigSource, task: string | undefined): void {
  const readsNoData = tasks.find(task ?? "")?.readsNoData;
  const idle = readsNoData ? ["data", "target", "pipeline"] : ["environment", "agent"];
  const key = idle.find((name) => source.valueAt([name]) !== undefined);
  if (key !== undefined) {
    const [reason, hint] = readsNoData
      ? [`the task ${task} reads no data`, "Remove it. The agent learns from its `environment`."]
      : ["the task learns from data", "Remove it, or set task: reinforcement."];
    const message = `${key} has no effect, because ${reason}`;
    throw source.placed(new ConfigError({ code: "dead-key", path: [key], message, hint }));
  }
}

export function refuseIdlePreset(source: ConfigSource, { options }: Trainer): void {
  if (source.isWritten(["preset"]) && !("preset" in options.shape)) {
    const message = "preset has no effect, because only a table's default network has presets";
    const hint = "Remove it. To train for less time, set training.epochs or --time-limit.";
    throw source.placed(new ConfigError({ code: "dead-key", path: ["preset"], message, hint }));
  }
}

export function refuseKeysOfOtherTasks(source: ConfigSource, chosen: Task): void {
  for (const other of tasks.entries) {
    const deadKey = Object.keys(other.options.shape).find(
      (key) => source.isWritten([key]) && !(key in chosen.options.shape),
    );
    if (deadKey !== undefined) {
      throw new ConfigError({
        code: "dead-key",
        path: [deadKey],
        message: `${deadKey} has no effect, because the task is ${chosen.name}`,
        hint: `Remove it, or set task: ${other.name}.`,
      });
    }
  }
}
