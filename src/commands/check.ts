import { experimentFlags, memoryLimitFlag, sourceArgument } from "./shared/flags.js";
import { LatheCommand } from "./shared/lathe-command.js";

export default class Check extends LatheCommand {
  static override summary = "Validate an experiment and show what it would train";
  static override examples = [
    "lathe check experiment.yaml",
    "lathe check customers.csv --target Exited",
  ];
  static override args = { source: sourceArgument };
  static override flags = { ...experimentFlags, "memory-limit": memoryLimitFlag };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Check);
    const { target, task, data, set, seed } = flags;
    const { check } = await import("../workflows/check.js");
    const memoryLimit = flags["memory-limit"];
    const request = { source: args.source, target, task, data, set, seed, memoryLimit };
    const result = await check({ ...request, onRead: this.reading.onRead });
    await this.present(result, () => import("../ui/views/check.js"));
  }
}
