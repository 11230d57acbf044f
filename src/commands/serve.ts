import { once } from "node:events";
import * as Flags from "@oclif/core/flags";
import { hostFlag, modelArgument, pluginFlag, portFlag, threadsFlag } from "./shared/flags.js";
import { interruptible } from "./shared/interrupts.js";
import { LatheCommand } from "./shared/lathe-command.js";

export default class Serve extends LatheCommand {
  static override summary = "Answer requests for predictions over HTTP";
  static override examples = [
    "lathe serve model.zip --port 8000",
    "LATHE_TOKEN=secret lathe serve model.zip --host 0.0.0.0 --watch",
  ];
  static override args = { model: modelArgument };
  static override flags = {
    port: portFlag,
    host: hostFlag,
    name: Flags.string({
      helpValue: "NAME",
      summary: "The model's name in /v2 routes (default: its file's)",
    }),
    token: Flags.string({
      helpValue: "TOKEN",
      summary: "Need this bearer token; LATHE_TOKEN keeps it out of process lists",
    }),
    "max-body": Flags.string({ helpValue: "SIZE", summary: "The largest request (default: 16MB)" }),
    "max-queue": Flags.integer({
      min: 1,
      helpValue: "N",
      summary: "The most requests that may wait (default: 4096)",
    }),
    watch: Flags.boolean({ summary: "Reload the model when its file changes, as SIGHUP does" }),
    plugin: pluginFlag,
    threads: threadsFlag,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Serve);
    const { port, host, name, token = process.env.LATHE_TOKEN, watch, plugin, threads } = flags;
    const { serve } = await import("../workflows/serve.js");
    await interruptible(async (signal) => {
      const stopped = once(signal, "abort");
      const { reload, close, ...result } = await serve({
        ...{ model: args.model, port, host, name, token, watch, plugin, threads },
        maxBody: flags["max-body"],
        maxQueue: flags["max-queue"],
        onWarning: (warning) => this.showWarning(warning),
        onReload: ({ weightsSha256 }) =>
          process.stderr.write(`Reloaded: weights ${weightsSha256}\n`),
      });
      process.on("SIGHUP", reload);
      try {
        await this.present(result, () => import("../ui/views/serve.js"));
        await stopped;
      } finally {
        await close();
      }
    });
  }
}
