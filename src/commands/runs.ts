import * as Args from "@oclif/core/args";
import * as Flags from "@oclif/core/flags";
import { UserError } from "../support/errors.js";
import { recordsFlag } from "./shared/flags.js";
import { LatheCommand } from "./shared/lathe-command.js";

export default class Runs extends LatheCommand {
  static override summary = "List past runs, show one, or compare several";
  static override examples = ["lathe runs", "lathe runs show last", "lathe runs compare 3 4"];
  static override strict = false;
  static override args = {
    action: Args.string({
      description: "What to do",
      options: ["list", "show", "compare"],
      default: "list",
      ignoreStdin: true,
    }),
    run: Args.string({ description: "A run's number, or last", ignoreStdin: true }),
  };
  static override flags = {
    runs: recordsFlag,
    limit: Flags.integer({ min: 1, helpValue: "N", summary: "List only the newest N" }),
  };

  async run(): Promise<void> {
    const { args, argv, flags } = await this.parse(Runs);
    const { action } = args;
    const { runs, limit } = flags;
    const ids = argv.slice(1).map(String);
    refuseExtras(action, ids, limit);
    const { compareRuns, listRuns, showRun } = await import("../workflows/runs.js");
    if (action === "list") {
      await this.present(await listRuns({ runs, limit }), () => import("../ui/views/run-list.js"));
    } else if (action === "show") {
      const result = await showRun({ runs, id: ids[0] ?? "last" });
      await this.present(result, () => import("../ui/views/run.js"));
    } else {
      const result = await compareRuns({ runs, ids });
      await this.present(result, () => import("../ui/views/run-comparison.js"));
    }
  }
}

function refuseExtras(action: string, ids: readonly string[], limit: number | undefined): void {
  const refusal = (message: string): UserError =>
    new UserError({ code: "bad-usage", message, hint: "See `lathe runs --help`." });
  if (action === "list" && ids.length > 0) {
    throw refusal("list takes no run");
  }
  if (action === "show" && ids.length > 1) {
    throw refusal("show takes one run, and compare several");
  }
  if (action !== "list" && limit !== undefined) {
    throw refusal("--limit is for the list only");
  }
}
