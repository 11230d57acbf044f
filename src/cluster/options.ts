// The config of `lathe cluster`.

import * as z from "zod";
import { sourceOptions } from "../data/source.js";
import { documentOptions } from "../data/text/stream.js";
import { wordOptions } from "../data/text/tokenizing.js";
import { ConfigError } from "../support/errors.js";
import { badRowOptions } from "../tasks/kinds/options.js";
import { tableOptions } from "../tasks/table/options.js";

const data = z.strictObject({ ...sourceOptions.shape, onBadRow: badRowOptions.shape.onBadRow });

const text = z.strictObject({
  ...documentOptions.shape,
  ...wordOptions.shape,
  stopWords: z.union([wordOptions.shape.stopWords.unwrap(), z.literal("none")]).optional(),
  minCount: z.int().positive().optional(),
  maxShare: z.number().positive().max(1).optional(),
  maxVocabulary: z.int().positive().optional(),
});

const cluster = z.strictObject({
  clusters: z.int().positive().optional(),
  maxClusters: z.int().min(2).optional(),
  restarts: z.int().positive().optional(),
  metric: z.enum(["cosine", "euclidean"]).optional(),
  vectors: z.enum(["tfidf", "doc2vec"]).optional(),
  perplexity: z.number().min(1).optional(),
  id: z.string().optional(),
  label: z.string().optional(),
});

export const clusterConfig = z.strictObject({
  name: z.string().min(1).optional(),
  seed: z.int().min(0).default(0),
  // An absent `data` is then reported as the key that it needs.
  data: data.prefault({} as z.input<typeof data>),
  text: text.prefault({}),
  schema: tableOptions.shape.schema,
  transforms: tableOptions.shape.transforms,
  normalizer: tableOptions.shape.normalizer.unwrap().optional(),
  cluster: cluster.prefault({}),
});

export type ClusterConfig = z.output<typeof clusterConfig>;

/** `keys` holds each key's value, by its dotted name. */
export function refuseIdle(keys: Record<string, unknown>, reason: string, hint: string): void {
  const [key] = Object.entries(keys).find(([, value]) => value !== undefined) ?? [];
  if (key !== undefined) {
    const message = `${key} has no effect, because ${reason}`;
    throw new ConfigError({ code: "dead-key", path: key.split("."), message, hint });
  }
}
