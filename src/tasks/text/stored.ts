import * as z from "zod";
import { loadVersioned } from "../../data/stored.js";
import { layoutOptions } from "../../data/text/documents.js";
import { tokenizingOptions } from "../../data/text/tokenizing.js";
import { storedVocabulary } from "../../data/text/vocabulary.js";

export const TEXT_PIPELINE_VERSION = 1;

const storedTextPipeline = z.strictObject({
  version: z.literal(TEXT_PIPELINE_VERSION),
  kind: z.literal("text"),
  source: z.union([
    /** `table` is a table's pipeline, for the targets. */
    z.strictObject({ column: z.string(), table: z.unknown() }),
    z.strictObject({ layout: layoutOptions }),
    z.strictObject({
      layout: layoutOptions,
      labels: z.enum(["folder", "file"]),
      table: z.unknown(),
    }),
  ]),
  tokenizing: tokenizingOptions,
  /** What the network reads at each step: that step's token, or the one before it. */
  feed: z.enum(["text", "precedingText"]),
  vocabulary: storedVocabulary,
  /** Set if the embeddings started from `wordVectors`. */
  vectorSize: z.int().positive().optional(),
});

export type StoredTextPipeline = z.infer<typeof storedTextPipeline>;

export type Feed = StoredTextPipeline["feed"];

export function readStored(json: unknown, file: string): StoredTextPipeline {
  const format = { schema: storedTextPipeline, version: TEXT_PIPELINE_VERSION };
  return loadVersioned(format, json, file, (stored) => stored);
}
