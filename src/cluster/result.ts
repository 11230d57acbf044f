import type { Warning } from "../support/errors.js";
import { itemAt, range } from "../support/lists.js";
import type { Collection, Item } from "./collection.js";
import { findKeywords } from "./keywords.js";
import { type Candidate, type Partition, purityOf } from "./partition.js";
import type { Metric } from "./points.js";

/** The cluster of a document that has no known word. */
export const NO_CLUSTER = -1;

export interface ClusteredDocument extends Item {
  /** -1 for a document with no known word. */
  readonly cluster: number;
  readonly x: number;
  readonly y: number;
  /** From its cluster's centre: Euclidean, or 1 - cosine. */
  readonly distance: number | null;
}

export interface Cluster {
  readonly id: number;
  readonly size: number;
  readonly keywords: readonly string[];
}

export interface ClusterResult extends Pick<Collection, "noun" | "vectors"> {
  readonly formatVersion: 1;
  readonly name: string;
  readonly metric: Metric;
  readonly inertia: number;
  readonly silhouette: number;
  /** Null without labels. */
  readonly purity: number | null;
  readonly candidates: readonly Candidate[];
  /** The largest first. */
  readonly clusters: readonly Cluster[];
  /** Or a table's rows, in the order read. */
  readonly documents: readonly ClusteredDocument[];
  readonly warnings: readonly Warning[];
}

interface Findings extends Pick<ClusterResult, "name" | "metric" | "warnings"> {
  readonly found: Partition;
  /** x, y, x, y… */
  readonly places: Float32Array;
}

export function describeClusters(collection: Collection, findings: Findings): ClusterResult {
  const { noun, vectors, traits } = collection;
  const { name, metric, found, warnings } = findings;
  const { inertia, silhouette, candidates, labels } = found;
  const documents = placeItems(collection, findings);
  const clusters = findKeywords(traits, labels, found.clusters).map((keywords, id) => {
    return { id, size: labels.filter((label) => label === id).length, keywords };
  });
  const scores = { inertia, silhouette, purity: purityOf(documents), candidates };
  const method = { noun, vectors, metric };
  return { formatVersion: 1, name, ...method, ...scores, clusters, documents, warnings };
}

function placeItems({ items, placed }: Collection, findings: Findings): ClusteredDocument[] {
  const { found, places, metric } = findings;
  const rowsByItem = new Map(range(placed.length).map((row) => [placed[row], row]));
  const corner = shorten(places.reduce((least, value) => Math.min(least, value), -1));
  return items.map(({ id, ...item }, index) => {
    const row = rowsByItem.get(index);
    if (row === undefined) {
      return { id, cluster: NO_CLUSTER, x: corner, y: corner, distance: null, ...item };
    }
    const squared = itemAt(found.squaredDistances, row);
    return {
      id,
      cluster: itemAt(found.labels, row),
      x: shorten(itemAt(places, 2 * row)),
      y: shorten(itemAt(places, 2 * row + 1)),
      distance: shorten(metric === "cosine" ? squared / 2 : Math.sqrt(squared)),
      ...item,
    };
  });
}

/** Drops the digits that a float32 does not have. */
function shorten(value: number): number {
  return Number(value.toPrecision(7));
}
