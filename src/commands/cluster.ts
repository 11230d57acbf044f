import { once } from "node:events";
import * as Flags from "@oclif/core/flags";
import { UserError } from "../support/errors.js";
import type { ServeClustersRequest } from "../workflows/cluster/serve.js";
import {
  experimentFlags,
  hostFlag,
  portFlag,
  repeatable,
  requiredPath,
  secondsFlag,
  threadsFlag,
  verbatimFlag,
} from "./shared/flags.js";
import { interruptible } from "./shared/interrupts.js";
import { LatheCommand } from "./shared/lathe-command.js";

const loadView = () => import("../ui/views/cluster.js");

export default class Cluster extends LatheCommand {
  static override summary = "Group documents or a table's rows, and draw them on a map";
  static override examples = [
    "lathe cluster articles/ --clusters 5 --report map.html",
    "lathe cluster customers.csv --id CustomerId --out clusters.csv",
    "lathe cluster reviews.csv --column body --vectors doc2vec",
    "lathe cluster news.urls --serve",
  ];
  static override args = {
    source: requiredPath("Documents, a URL, a table, - for standard input, or a config"),
  };
  static override flags = {
    clusters: Flags.integer({
      min: 1,
      helpValue: "K",
      summary: "How many (default: the number with the best silhouette)",
    }),
    vectors: Flags.option({
      options: ["tfidf", "doc2vec"] as const,
      summary: "How documents become vectors (default: tfidf)",
    })(),
    metric: Flags.option({
      options: ["cosine", "euclidean"] as const,
      summary: "The distance (default: cosine for documents, euclidean for rows)",
    })(),
    column: Flags.string({ helpValue: "COLUMN", summary: "A column whose cells are documents" }),
    id: Flags.string({ helpValue: "COLUMN", summary: "A column that names the rows" }),
    label: Flags.string({
      helpValue: "COLUMN",
      summary: "A column of known classes, only used to find the purity",
    }),
    out: Flags.string({
      helpValue: "FILE",
      summary: "Save each one's cluster and place as .csv, .jsonl or .parquet",
      exclusive: ["serve"],
    }),
    verbatim: { ...verbatimFlag, dependsOn: ["out"] },
    report: Flags.string({
      ...repeatable,
      helpValue: "FILE",
      summary: "Save the map as .html, or the result as .json",
      exclusive: ["serve"],
    }),
    serve: Flags.boolean({ summary: "Serve the map, /clusters and /status, and keep them fresh" }),
    port: { ...portFlag, dependsOn: ["serve"] },
    host: { ...hostFlag, dependsOn: ["serve"] },
    refresh: secondsFlag({
      helpValue: "SECONDS",
      summary: "How often to read the source again (default: when cached pages expire)",
      dependsOn: ["serve"],
    }),
    data: experimentFlags.data,
    set: experimentFlags.set,
    seed: experimentFlags.seed,
    threads: threadsFlag,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Cluster);
    const request = { ...flags, source: args.source };
    if (flags.serve) {
      await this.serve(request);
      return;
    }
    if (flags.out === "-" && this.wantsJson) {
      throw new UserError({
        code: "bad-usage",
        message: "--json prints a summary, so the clusters need a file",
        hint: "Give --out a file name.",
      });
    }
    const { cluster } = await import("../workflows/cluster/cluster.js");
    const { onRead } = this.reading;
    const result = await interruptible((signal) => cluster({ ...request, signal, onRead }));
    if (flags.out === "-") {
      this.showWarnings(result.warnings);
    } else {
      await this.present(result, loadView);
    }
  }

  private async serve(request: ServeClustersRequest): Promise<void> {
    const { serveClusters } = await import("../workflows/cluster/serve.js");
    await interruptible(async (signal) => {
      const stopped = once(signal, "abort");
      const { url, result, close } = await serveClusters({
        ...request,
        signal,
        onWarning: (warning) => this.showWarning(warning),
      });
      try {
        await this.present({ url, ...result }, loadView);
        await stopped;
      } finally {
        await close();
      }
    });
  }
}
