import { type ClusterResult, NO_CLUSTER } from "../../cluster/result.js";
import { isUrl } from "../../data/text/files.js";
import { countOf, formatNumber } from "../numbers.js";
import { mapPage } from "./page.js";

const VECTOR_NAMES = { tfidf: "TF-IDF", doc2vec: "Doc2Vec", features: "scaled features" };
const METRIC_NAMES = { cosine: "cosine", euclidean: "Euclidean" };

export function describeMethod({ vectors, metric }: ClusterResult): string {
  return `k-means on ${VECTOR_NAMES[vectors]}, by ${METRIC_NAMES[metric]} distance`;
}

export function clusterPage(result: ClusterResult): Promise<string> {
  const { name, noun, clusters, documents, silhouette, purity } = result;
  const groups = clusters.map(({ id, keywords }) => ({ name: `Cluster ${id}`, keywords }));
  if (documents.some(({ cluster }) => cluster === NO_CLUSTER)) {
    groups.push({ name: "No known word", keywords: [] });
  }
  const far = Number.MAX_VALUE;
  const typicalFirst = documents.toSorted(
    (left, right) => (left.distance ?? far) - (right.distance ?? far),
  );
  const folder = sharedFolder(documents.map(({ id }) => id));
  const points = typicalFirst.map(({ id, title, cluster, x, y, excerpt, url }) => {
    const group = cluster === NO_CLUSTER ? clusters.length : cluster;
    return { name: title ?? id.slice(folder.length), x, y, group, text: excerpt, url };
  });
  const note = [
    `${countOf(documents.length, noun)} in ${countOf(clusters.length, "cluster")}`,
    describeMethod(result),
    `silhouette ${formatNumber(silhouette)}`,
    ...(purity === null ? [] : [`purity ${formatNumber(purity)}`]),
    "mapped by t-SNE",
  ].join(" · ");
  return mapPage({ kind: "Clusters", subject: name, note }, { noun, points, groups });
}

/** What all the paths begin with would only crowd the page. */
function sharedFolder(ids: readonly string[]): string {
  const [first = ""] = ids;
  const folders = [...first.matchAll(/[\\/](?=.)/g)].map(({ index }) => first.slice(0, index + 1));
  const isShared = (folder: string): boolean =>
    ids.every((id) => id.startsWith(folder) && id !== folder);
  return isUrl(first) ? "" : (folders.findLast(isShared) ?? "");
}
