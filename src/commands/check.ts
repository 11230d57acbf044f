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
    const { target, task, data, set, preset, seed } = flags;
    const memoryLimit = flags["memory-limit"];
    const request = { source: args.source, target, task, data, set, preset, seed, memoryLimit };
    const { onRead } = this.reading;
    const { checkPipeline, isPipelineAlone } = await import("../workflows/check-pipeline.js");
    if (await isPipelineAlone(request)) {
      const checked = await checkPipeline({ ...request, onRead });
      await this.present(checked, () => import("../ui/views/check-pipeline.js"));
      return;
    }
    const { check } = await import("../workflows/check.js");
    const result = await check({ ...request, onRead });
    await this.present(result, () => import("../ui/views/check.js"));
  }
}
