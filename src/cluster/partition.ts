import type { Clustering } from "../engine/native-clustering.js";
import { type KMeansOptions, kMeans, silhouette } from "./k-means.js";
import type { Points } from "./points.js";

export const USUAL_MOST_CLUSTERS = 12;

export interface PartitionOptions extends Omit<KMeansOptions, "clusters"> {
  /** When left out, the number from 2 to `maxClusters` with the best silhouette. */
  readonly clusters?: number | undefined;
  readonly maxClusters?: number | undefined;
}

export interface Candidate {
  readonly clusters: number;
  readonly inertia: number;
  readonly silhouette: number;
}

export interface Partition extends Clustering, Candidate {
  /** Each number of clusters that was tried. */
  readonly candidates: readonly Candidate[];
}

export async function partition(points: Points, options: PartitionOptions): Promise<Partition> {
  const { clusters: given, maxClusters = USUAL_MOST_CLUSTERS } = options;
  const most = given ?? Math.max(1, Math.min(maxClusters, points.rows - 1));
  const candidates: Candidate[] = [];
  const attempt = async (clusters: number): Promise<Partition> => {
    const found = await kMeans(points, { ...options, clusters });
    const score = await silhouette(points, found.labels, options);
    candidates.push({ clusters, inertia: found.inertia, silhouette: score });
    return { ...found, clusters: new Set(found.labels).size, silhouette: score, candidates };
  };
  const least = given ?? Math.min(2, most);
  let best = await attempt(least);
  for (let clusters = least + 1; clusters <= most; clusters++) {
    const next = await attempt(clusters);
    best = next.silhouette > best.silhouette ? next : best;
  }
  return best;
}

/** The share of the labelled items that have the commonest label of their cluster. */
export function purityOf(
  items: readonly { readonly cluster: number; readonly label?: string | undefined }[],
): number | null {
  const counts = new Map<number, Map<string, number>>();
  let labelled = 0;
  for (const { cluster, label } of items) {
    if (label) {
      const ofCluster = counts.get(cluster) ?? new Map<string, number>();
      counts.set(cluster, ofCluster.set(label, (ofCluster.get(label) ?? 0) + 1));
      labelled += 1;
    }
  }
  const largest = [...counts.values()].map((ofCluster) =>
    [...ofCluster.values()].reduce((most, count) => Math.max(most, count)),
  );
  return labelled === 0 ? null : largest.reduce((sum, count) => sum + count) / labelled;
}
