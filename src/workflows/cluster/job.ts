// From a request to a config, and from that to clusters.

import type { Readable } from "node:stream";
import type { Collection } from "../../cluster/collection.js";
import { collectDocuments, type Reading } from "../../cluster/documents.js";
import { type ClusterConfig, clusterConfig, refuseIdle } from "../../cluster/options.js";
import { partition, USUAL_MOST_CLUSTERS } from "../../cluster/partition.js";
import type { Metric } from "../../cluster/points.js";
import { type ClusterResult, describeClusters } from "../../cluster/result.js";
import { collectRows } from "../../cluster/rows.js";
import { tsne } from "../../cluster/tsne.js";
import { readConfigOrData } from "../../config/data-request.js";
import { flagOverride } from "../../config/overrides.js";
import { type ConfigRequest, nameAfterFile } from "../../config/request.js";
import type { ConfigSource } from "../../config/source.js";
import { counted, DataLog } from "../../data/log.js";
import { meterFor, type ReadListeners } from "../../data/progress.js";
import { readerOfPath } from "../../data/readers/index.js";
import type { ResolvePath } from "../../data/source-files.js";
import { isUrl, listTextFiles } from "../../data/text/files.js";
import { isLinkFile } from "../../data/text/web/options.js";
import { ConfigError } from "../../support/errors.js";

export interface ClusterJobRequest
  extends Pick<ConfigRequest, "data" | "set" | "seed">,
    ReadListeners {
  /** Documents, a URL, a table, `-` for `stdin`, or a config that names them. */
  readonly source: string;
  /** When left out, the number with the best silhouette. */
  readonly clusters?: number;
  readonly vectors?: "tfidf" | "doc2vec";
  readonly metric?: Metric;
  /** A table's column of text, whose cells are the documents. */
  readonly column?: string;
  /** A table's column that names its rows. */
  readonly id?: string;
  /** A table's column of known classes, which are only used to find the purity. */
  readonly label?: string;
  readonly threads?: number;
  readonly stdin?: Readable;
  readonly signal?: AbortSignal;
}

export interface ClusterJob {
  readonly config: ClusterConfig;
  /** Files and URLs. */
  readonly inputs: readonly string[];
  /** Reads the source afresh. */
  run(signal: AbortSignal | undefined): Promise<ClusterResult>;
}

export async function openClusterJob(request: ClusterJobRequest): Promise<ClusterJob> {
  const source = await readSource(request);
  const placing = async <Result>(work: () => Promise<Result>): Promise<Result> =>
    work().catch((error: unknown) => Promise.reject(source.placed(error)));
  const config = source.parse(clusterConfig);
  const resolvePath: ResolvePath = (_, key) => source.filePath(["data", ...key]);
  const inputs = await placing(() => listTextFiles(config.data, resolvePath));

  async function run(signal: AbortSignal | undefined): Promise<ClusterResult> {
    const howToSkip = "pass --set data.onBadRow=skip";
    const log = new DataLog({
      onBadRow: config.data.onBadRow,
      howToSkip,
      meter: meterFor(request),
    });
    const reading = { resolvePath, stdin: request.stdin, threads: request.threads, signal };
    const { clusters, maxClusters, vectors } = config.cluster;
    refuseIdle(
      { "cluster.maxClusters": clusters && maxClusters },
      "the number of clusters is given",
      "Remove one of the two.",
    );
    if (!isTable(config, inputs)) {
      return findClusters(await collectDocuments(config, reading, log), config, reading, log);
    }
    refuseIdle(
      { text: source.isWritten(["text"]) || undefined, "cluster.vectors": vectors },
      "a table's rows are clustered by all their columns",
      "Remove it, or name the column of text with --column.",
    );
    return findClusters(await collectRows(config, reading, log), config, reading, log);
  }
  return { config, inputs, run: (signal) => placing(() => run(signal)) };
}

async function readSource(request: ClusterJobRequest): Promise<ConfigSource> {
  const flags = (["clusters", "vectors", "metric", "id", "label", "column"] as const).flatMap(
    (name) => {
      const [value, section] = [request[name], name === "column" ? "text" : "cluster"];
      return value === undefined ? [] : [flagOverride(`--${name}`, [section, name], value)];
    },
  );
  return (await readConfigOrData(request)).with(flags);
}

function isTable({ data, text }: ClusterConfig, inputs: readonly string[]): boolean {
  if (text.column !== undefined || text.links || text.unit !== undefined) {
    return false;
  }
  const isNamedAsTable = (path: string): boolean =>
    !isUrl(path) && !isLinkFile(path) && readerOfPath(path) !== undefined;
  return data.format !== undefined || inputs.every(isNamedAsTable);
}

async function findClusters(
  collection: Collection,
  config: ClusterConfig,
  { threads, signal }: Reading,
  log: DataLog,
): Promise<ClusterResult> {
  const { noun, points } = collection;
  const { clusters, maxClusters = USUAL_MOST_CLUSTERS } = config.cluster;
  if (clusters !== undefined && clusters > points.rows) {
    throw new ConfigError({
      code: "too-many-clusters",
      path: ["cluster", "clusters"],
      message: `cannot make ${clusters} clusters of ${counted(points.rows, noun)}`,
      hint: "Ask for fewer, or leave the number to be chosen.",
    });
  }
  const { metric = noun === "row" ? "euclidean" : "cosine" } = config.cluster;
  const options = { ...config.cluster, metric, seed: config.seed, threads, signal };
  const found = await partition(points, options);
  if (clusters !== undefined && found.clusters < clusters) {
    const message = `the ${noun}s are so alike that they make only ${counted(found.clusters, "cluster")}`;
    log.warn({ code: "fewer-clusters", message });
  }
  if (clusters === undefined && found.clusters === maxClusters) {
    const message = `the silhouette was best at ${maxClusters} clusters, the most that were tried; pass --clusters, or raise cluster.maxClusters`;
    log.warn({ code: "most-clusters", message });
  }
  const places = await tsne(points, options);
  const findings = { name: nameOf(config), metric, found, places, warnings: log.warnings() };
  return describeClusters(collection, findings);
}

function nameOf({ name, data }: ClusterConfig): string {
  const [path = "-"] = [data.path].flat();
  if (path === "-") {
    return name ?? "Standard input";
  }
  return name ?? (isUrl(path) ? path : nameAfterFile(path));
}
