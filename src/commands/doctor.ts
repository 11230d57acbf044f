import * as Flags from "@oclif/core/flags";
import { LatheCommand } from "./shared/lathe-command.js";

const NOT_READY_STATUS = 2;

export default class Doctor extends LatheCommand {
  static override summary = "Describe this machine and check that the engine loads";
  static override examples = ["lathe doctor", "lathe doctor --json"];
  static override flags = {
    "spark-runtime": Flags.string({
      helpValue: "FILE",
      summary: "Also pack this Lathe as a tar file, for Spark executors of this platform",
    }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Doctor);
    const { doctor } = await import("../workflows/doctor.js");
    const result = await doctor({ sparkRuntime: flags["spark-runtime"] });
    if (result.problem !== null) {
      process.exitCode = NOT_READY_STATUS;
    }
    await this.present(result, () => import("../ui/views/doctor.js"));
  }
}
