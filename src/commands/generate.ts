import * as Flags from "@oclif/core/flags";
import { modelArgument, threadsFlag } from "./shared/flags.js";
import { interruptible } from "./shared/interrupts.js";
import { LatheCommand } from "./shared/lathe-command.js";
import { printJson, printText } from "./shared/streams.js";

export default class Generate extends LatheCommand {
  static override summary = "Write text with a language model";
  static override examples = [
    'lathe generate model.zip --prompt "the " --length 500 --temperature 0.7 --seed 2',
  ];
  static override args = { model: modelArgument };
  static override flags = {
    prompt: Flags.string({ helpValue: "TEXT", summary: "The text to go on from" }),
    length: Flags.integer({ helpValue: "N", summary: "The most tokens to add (default: 200)" }),
    temperature: Flags.string({
      helpValue: "T",
      summary: "0 takes the likeliest token; more gives more variety (default: 1)",
    }),
    "top-k": Flags.integer({ helpValue: "K", summary: "Draw from the K likeliest tokens only" }),
    seed: Flags.integer({ helpValue: "N", summary: "The seed of the draws (default: 1)" }),
    threads: threadsFlag,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Generate);
    const { prompt, length, seed, threads, "top-k": topK } = flags;
    const temperature = flags.temperature === undefined ? undefined : numberIn(flags.temperature);
    const request = { model: args.model, prompt, length, temperature, topK, seed, threads };
    const { generate } = await import("../workflows/generate.js");
    const result = await interruptible((signal) => generate({ ...request, signal }));
    this.showWarnings(result.warnings);
    await (this.wantsJson ? printJson(result) : printText(`${result.text}\n`));
  }
}

function numberIn(text: string): number {
  return text.trim() === "" ? Number.NaN : Number(text);
}
