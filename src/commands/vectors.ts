import * as Args from "@oclif/core/args";
import * as Flags from "@oclif/core/flags";
import type { InferredFlags } from "@oclif/core/interfaces";
import { UserError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import type { VectorsRequest } from "../workflows/vectors/source.js";
import { repeatable, requiredPath, suggesting, threadsFlag } from "./shared/flags.js";
import { interruptible } from "./shared/interrupts.js";
import { LatheCommand } from "./shared/lathe-command.js";
import { dataOutput } from "./shared/streams.js";

const FLAGS = {
  limit: Flags.integer({ min: 1, helpValue: "N", summary: "Read only the first N words" }),
  top: Flags.integer({ min: 1, helpValue: "N", summary: "How many words to list or to plot" }),
  minus: Flags.string({ ...repeatable, helpValue: "WORD", summary: "nearest: a word to subtract" }),
  similarity: Flags.string({ helpValue: "FILE", summary: "evaluate: word pairs with ratings" }),
  analogies: Flags.string({ helpValue: "FILE", summary: "evaluate: four-word analogies" }),
  "case-sensitive": Flags.boolean({ summary: "evaluate: tell Paris from paris" }),
  format: suggesting(
    Flags.string({ helpValue: "NAME", summary: "export: text, binary, glove or fasttext" }),
    async () => (await import("../nlp/vector-files/write.js")).VECTOR_FORMATS,
  ),
  out: Flags.string({ helpValue: "FILE", summary: "export, plot: where to write" }),
  seed: Flags.integer({ min: 0, helpValue: "N", summary: "plot: the seed of the layout" }),
  threads: threadsFlag,
};

type Given = InferredFlags<typeof FLAGS>;

interface Usage {
  /** What follows the model. */
  readonly form: string;
  readonly words: readonly [least: number, most: number];
  readonly flags: readonly (keyof typeof FLAGS)[];
}

const ANY = Number.POSITIVE_INFINITY;

const ACTIONS = {
  nearest: { form: "WORD...", words: [1, ANY], flags: ["top", "minus"] },
  similarity: { form: "WORD WORD", words: [2, 2], flags: [] },
  analogy: { form: "man king woman", words: [3, 3], flags: ["top"] },
  evaluate: {
    form: "--similarity FILE --analogies FILE",
    words: [0, 0],
    flags: ["similarity", "analogies", "case-sensitive"],
  },
  export: { form: "--out FILE", words: [0, 0], flags: ["format", "out"] },
  plot: { form: "[WORD...] --out FILE", words: [0, ANY], flags: ["top", "out", "seed", "threads"] },
} satisfies Record<string, Usage>;

type Action = keyof typeof ACTIONS;

export default class Vectors extends LatheCommand {
  static override summary = "Query, score, convert or plot word vectors";
  static override examples = [
    "lathe vectors nearest model.zip day --top 5",
    "lathe vectors similarity glove.txt day night",
    "lathe vectors analogy model.zip man king woman",
    "lathe vectors evaluate model.zip --similarity wordsim353.tsv --analogies questions-words.txt",
    "lathe vectors export model.zip --out vectors.bin.gz",
    "lathe vectors plot model.zip --out words.html",
  ];
  static override strict = false;
  static override args = {
    action: Args.string({
      description: "What to do",
      options: Object.keys(ACTIONS),
      required: true,
      ignoreStdin: true,
    }),
    model: requiredPath("A model zip, or a word2vec, GloVe, fastText or Deeplearning4j file"),
    word: Args.string({ description: "The words to ask about", ignoreStdin: true }),
  };
  static override flags = FLAGS;

  async run(): Promise<void> {
    const { args, argv, flags } = await this.parse(Vectors);
    const action = args.action as Action;
    const words = argv.slice(2).map(String);
    refuseMisuse(action, words, flags);
    const source = { model: args.model, limit: flags.limit };
    if (action === "evaluate") {
      await this.evaluate(source, flags);
    } else if (action === "export") {
      await this.export(source, flags);
    } else if (action === "plot") {
      await this.plot(source, words, flags);
    } else {
      await this.query(action, source, words, flags);
    }
  }

  private async query(
    action: Action,
    source: VectorsRequest,
    words: readonly string[],
    { top, minus = [] }: Given,
  ): Promise<void> {
    const { compareWords, findNearest } = await import("../workflows/vectors/query.js");
    if (action === "similarity") {
      const result = await compareWords(source, [itemAt(words, 0), itemAt(words, 1)]);
      await this.present(result, () => import("../ui/views/vector-similarity.js"));
      return;
    }
    const terms =
      action === "analogy"
        ? { positive: words.slice(1), negative: words.slice(0, 1) }
        : { positive: words, negative: minus };
    const result = await findNearest({ ...source, ...terms, top });
    await this.present(result, () => import("../ui/views/vector-neighbours.js"));
  }

  private async evaluate(source: VectorsRequest, flags: Given): Promise<void> {
    const { similarity, analogies, "case-sensitive": caseSensitive } = flags;
    const { evaluateVectors } = await import("../workflows/vectors/evaluate.js");
    const result = await evaluateVectors({ ...source, similarity, analogies, caseSensitive });
    await this.present(result, () => import("../ui/views/vector-scores.js"));
  }

  private async export(source: VectorsRequest, { format, out = "-" }: Given): Promise<void> {
    if (this.wantsJson && out === "-") {
      throw misuse("export", "--json prints a summary, so the export needs a file");
    }
    const { exportVectors } = await import("../workflows/vectors/export.js");
    const result = await interruptible((signal) =>
      exportVectors({ ...source, format, out, signal, stdout: dataOutput() }),
    );
    if (result.out === null) {
      this.showWarnings(result.warnings);
    } else {
      await this.present(result, () => import("../ui/views/vector-file.js"));
    }
  }

  private async plot(source: VectorsRequest, words: string[], flags: Given): Promise<void> {
    const { top, out, seed, threads } = flags;
    if (out === undefined || out === "-") {
      throw misuse("plot", "plot needs a file to write");
    }
    const { plotVectors } = await import("../workflows/vectors/plot.js");
    const result = await interruptible((signal) =>
      plotVectors({ ...source, words, top, out, seed, threads, signal }),
    );
    await this.present(result, () => import("../ui/views/vector-file.js"));
  }
}

function refuseMisuse(action: Action, words: readonly string[], given: Given): void {
  const usage: Usage = ACTIONS[action];
  const [least, most] = usage.words;
  if (words.length < least || words.length > most) {
    const expected = most === ANY ? "one or more" : most || "no";
    throw misuse(action, `${action} takes ${expected} words, not ${words.length}`);
  }
  const taken: readonly string[] = ["limit", "json", ...usage.flags];
  const idle = Object.keys(given).find((flag) => !taken.includes(flag));
  if (idle !== undefined) {
    throw misuse(action, `--${idle} has no effect on ${action}`);
  }
}

function misuse(action: Action, message: string): UserError {
  const hint = `Run \`lathe vectors ${action} MODEL ${ACTIONS[action].form}\`.`;
  return new UserError({ code: "bad-usage", message, hint });
}
