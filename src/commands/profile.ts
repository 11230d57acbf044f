import * as Flags from "@oclif/core/flags";
import { experimentFlags, requiredPath, threadsFlag } from "./shared/flags.js";
import { interruptible } from "./shared/interrupts.js";
import { LatheCommand } from "./shared/lathe-command.js";

export default class Profile extends LatheCommand {
  static override summary = "Show where a step of training or prediction spends its time";
  static override examples = [
    "lathe profile experiment.yaml --batch-size 256 --threads 1",
    "lathe profile model.zip --trace trace.json",
  ];
  static override args = {
    source: requiredPath("A model zip or a config; with --target, a data file"),
  };
  static override flags = {
    "batch-size": Flags.integer({
      helpValue: "N",
      summary: "Rows per step (default: as in train or predict)",
    }),
    threads: threadsFlag,
    warmup: Flags.integer({ helpValue: "N", summary: "Steps before the timed ones (default: 10)" }),
    repeats: Flags.integer({ helpValue: "N", summary: "Steps to time (default: 50)" }),
    trace: Flags.string({ helpValue: "FILE", summary: "Write the timed steps as a Chrome trace" }),
    ...experimentFlags,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Profile);
    const { "batch-size": batchSize, json: _json, ...rest } = flags;
    const { profile } = await import("../workflows/profile.js");
    const result = await interruptible((signal) =>
      profile({ ...rest, source: args.source, batchSize, signal }),
    );
    await this.present(result, () => import("../ui/views/profile.js"));
  }
}
