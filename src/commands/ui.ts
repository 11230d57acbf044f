import * as Flags from "@oclif/core/flags";
import { dashboardPortFlag, recordsFlag } from "./shared/flags.js";
import { untilInterrupted } from "./shared/interrupts.js";
import { LatheCommand } from "./shared/lathe-command.js";
import { print, printJson } from "./shared/streams.js";

export default class Ui extends LatheCommand {
  static override summary = "Serve a live dashboard of past and running runs";
  static override examples = ["lathe ui", "lathe ui --port 8000 --runs ../shared-runs"];
  static override flags = {
    runs: recordsFlag,
    port: dashboardPortFlag,
    host: Flags.string({
      helpValue: "ADDRESS",
      summary: "The address to listen on; whoever reaches it sees every run (default: 127.0.0.1)",
    }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Ui);
    const { openDashboard } = await import("../workflows/dashboard.js");
    const { url, close } = await openDashboard(flags);
    try {
      const stopped = untilInterrupted();
      await (this.wantsJson ? printJson({ url }) : print(`Dashboard: ${url} (Ctrl-C ends it)\n`));
      await stopped;
    } finally {
      await close();
    }
  }
}
