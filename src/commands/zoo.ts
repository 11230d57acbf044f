import * as Args from "@oclif/core/args";
import * as Flags from "@oclif/core/flags";
import { UserError } from "../support/errors.js";
import { interruptible } from "./shared/interrupts.js";
import { LatheCommand } from "./shared/lathe-command.js";

export default class Zoo extends LatheCommand {
  static override summary = "List well-known networks, or get one";
  static override examples = [
    "lathe zoo list",
    "lathe zoo get resnet18",
    "lathe zoo get vgg16 --out vgg16.yaml",
  ];
  static override args = {
    action: Args.string({
      description: "What to do",
      options: ["list", "get"],
      default: "list",
      ignoreStdin: true,
    }),
    name: Args.string({ description: "The network to get", ignoreStdin: true }),
  };
  static override flags = {
    out: Flags.string({ helpValue: "FILE", summary: "A .zip for a model, a .yaml for a config" }),
    weights: Flags.string({ helpValue: "SOURCE", summary: "hf:OWNER/NAME, a file or a folder" }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Zoo);
    const { action, name } = args;
    const { out, weights } = flags;
    const { getFromZoo, listZoo } = await import("../workflows/zoo.js");
    if (action === "list" && (name ?? out ?? weights) === undefined) {
      await this.present(listZoo(), () => import("../ui/views/zoo-list.js"));
      return;
    }
    if (action === "list" || name === undefined) {
      throw new UserError({
        code: "bad-usage",
        message: action === "list" ? "list takes no name, file or weights" : "get needs a name",
        hint: "Run `lathe zoo list`, and then `lathe zoo get NAME`.",
      });
    }
    const result = await interruptible(
      (signal) => getFromZoo({ name, out, weights, signal, onRead: this.reading.onRead }),
      () => "No half file was kept. To work offline, give --weights a local file or folder.",
    );
    await this.present(result, () => import("../ui/views/zoo.js"));
  }
}
