import type { ClusterResult } from "../../cluster/result.js";
import { describeMethod } from "../../reports/map/clusters.js";
import { countOf, formatCount, formatNumber } from "../format.js";
import { type Report, type Section, text, toned } from "../report.js";

const KEYWORDS_SHOWN = 6;

export function view(result: ClusterResult & { readonly url?: string }): Report {
  const { name, noun, documents, clusters, silhouette, inertia, purity, url } = result;
  const facts: [string, string][] = [
    ["method", describeMethod(result)],
    ["silhouette", formatNumber(silhouette)],
    ["inertia", formatNumber(inertia)],
  ];
  if (purity !== null) {
    facts.push(["purity", formatNumber(purity)]);
  }
  const columns = [
    { title: "cluster", numeric: true },
    { title: `${noun}s`, numeric: true },
    { title: "keywords" },
  ];
  const rows = clusters.map(({ id, size, keywords }) => [
    String(id),
    formatCount(size),
    keywords.slice(0, KEYWORDS_SHOWN).join(", "),
  ]);
  const serving = url === undefined ? [] : [{ blocks: [text(`Map: ${url} (Ctrl-C ends it)`)] }];
  return [
    ...choice(result),
    {
      title: `${name}: ${countOf(documents.length, noun)} in ${countOf(clusters.length, "cluster")}`,
      blocks: [
        { kind: "facts", facts },
        { kind: "table", columns, rows },
      ],
    },
    ...serving,
  ];
}

function choice({ candidates, clusters: chosen }: ClusterResult): Section[] {
  const columns = ["clusters", "silhouette", "inertia"].map((title) => ({ title, numeric: true }));
  const rows = candidates.map(({ clusters, silhouette, inertia }) => [
    String(clusters),
    formatNumber(silhouette),
    formatNumber(inertia),
    toned("good", clusters === chosen.length ? "chosen" : ""),
  ]);
  const table = { kind: "table", columns: [...columns, { title: "" }], rows } as const;
  return rows.length > 1 ? [{ title: "Choosing the number of clusters", blocks: [table] }] : [];
}
