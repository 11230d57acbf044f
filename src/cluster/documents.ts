import { counted, type DataLog } from "../data/log.js";
import type { SourceContext } from "../data/source.js";
import { isUrl } from "../data/text/files.js";
import { streamDocuments } from "../data/text/stream.js";
import { fitTfIdf, type SparseVector } from "../data/text/terms.js";
import { openTokenizing } from "../data/text/tokenizing.js";
import { quote, UserError } from "../support/errors.js";
import { itemAt, range } from "../support/lists.js";
import { type Collection, excerptOf, type Item } from "./collection.js";
import type { Traits } from "./keywords.js";
import { type ClusterConfig, refuseIdle } from "./options.js";
import type { Points } from "./points.js";

/** A word of one document joins none, but fewer documents than this may have little else. */
const ENOUGH_TO_DROP_RARE_WORDS = 50;

export interface Reading extends Pick<SourceContext, "resolvePath" | "stdin" | "signal"> {
  readonly threads?: number | undefined;
}

export async function collectDocuments(
  config: ClusterConfig,
  reading: Reading,
  log: DataLog,
): Promise<Collection> {
  refuseIdleKeys(config);
  const { items, tokenLists } = await readItems(config, reading, log);
  const { minCount = items.length < ENOUGH_TO_DROP_RARE_WORDS ? 1 : 2 } = config.text;
  const vectorizer = fitTfIdf(tokenLists, { ...config.text, minCount, sublinear: true });
  const vectors = tokenLists.map((tokens) => vectorizer.vectorOf(tokens));
  const isEmpty = (index: number): boolean => itemAt(vectors, index).indices.length === 0;
  const placed = range(items.length).filter((index) => !isEmpty(index));
  if (placed.length === 0) {
    throw new UserError({
      code: "no-words",
      at: { file: [config.data.path].flat().join(", ") },
      message: `found ${counted(items.length, "document")}, and no word to cluster them by`,
      hint: "Check the source. Stop words, and words in fewer than text.minCount documents, do not count.",
    });
  }
  const example = items.find((_, index) => isEmpty(index))?.id ?? "";
  log.tally("empty-document", "", items.length - placed.length, (count) => {
    return `found no known word in ${counted(count, "document")}, such as ${quote(example)}; these get the cluster -1`;
  });

  const { terms } = vectorizer;
  const weights = asPoints(
    placed.map((index) => itemAt(vectors, index)),
    terms.length,
  );
  // The excess, times the share of the mean that it is: a word that all use then counts for little.
  const describe: Traits["describe"] = (column, excess, mean) =>
    excess > 0 ? { keyword: itemAt(terms, column), weight: excess ** 2 / mean } : undefined;
  const traits = { points: weights, describe };
  const collection = { noun: "document", items, placed, traits } as const;
  if (config.cluster.vectors !== "doc2vec") {
    return { ...collection, vectors: "tfidf", points: weights };
  }
  const known = new Set(terms);
  const texts = placed.map((index) => itemAt(tokenLists, index).filter((word) => known.has(word)));
  const { learnDocumentPoints } = await import("./doc2vec.js");
  const points = await learnDocumentPoints(texts, { ...reading, seed: config.seed });
  return { ...collection, vectors: "doc2vec", points };
}

async function readItems(
  { data, text, cluster }: ClusterConfig,
  reading: Reading,
  log: DataLog,
): Promise<{ items: Item[]; tokenLists: (readonly string[])[] }> {
  const { stopWords = "english" } = text;
  const tokenizing = openTokenizing({
    ...text,
    stopWords: stopWords === "none" ? undefined : stopWords,
  });
  const columns = { idColumn: cluster.id, labelColumn: cluster.label };
  const groups = streamDocuments(data, { ...text, ...reading, ...columns, tokenizing }, log);
  const items: Item[] = [];
  const tokenLists: (readonly string[])[] = [];
  for await (const documents of groups) {
    for (const { id, title, url = isUrl(id) ? id : undefined, label, text, tokens } of documents) {
      items.push({ id, title: title || undefined, url, label, excerpt: excerptOf(text) });
      tokenLists.push(tokens);
    }
  }
  return { items, tokenLists };
}

function asPoints(vectors: readonly SparseVector[], width: number): Points {
  const total = vectors.reduce((sum, { indices }) => sum + indices.length, 0);
  const offsets = new Int32Array(vectors.length + 1);
  const columns = new Int32Array(total);
  const values = new Float32Array(total);
  for (const [row, vector] of vectors.entries()) {
    const start = itemAt(offsets, row);
    columns.set(vector.indices, start);
    values.set(vector.values, start);
    offsets[row + 1] = start + vector.indices.length;
  }
  return { rows: vectors.length, width, offsets, columns, values };
}

function refuseIdleKeys({ data, text, cluster, ...config }: ClusterConfig): void {
  const { schema, transforms, normalizer } = config;
  refuseIdle({ schema, transforms, normalizer }, "documents are clustered", "Remove it.");
  refuseIdle(
    { "text.pieceLength": text.unit === "piece" ? undefined : text.pieceLength },
    "text.unit is not piece",
    "Remove it.",
  );
  if (text.column === undefined) {
    refuseIdle(
      { "cluster.id": cluster.id, "cluster.label": cluster.label, "data.format": data.format },
      "plain text has no columns",
      "Remove it. To take labels from folders' names, pass --set text.labels=folder.",
    );
    return;
  }
  const plainKeys = ["unit", "encoding", "labels", "links", "fetch"] as const;
  refuseIdle(
    Object.fromEntries(plainKeys.map((key) => [`text.${key}`, text[key]])),
    "each row of a table is a document",
    "Remove it.",
  );
}
