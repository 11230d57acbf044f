import type { NearestResult } from "../../workflows/vectors/query.js";
import type { Report } from "../report.js";

export function view({ positive, negative, nearest }: NearestResult): Report {
  const query = [positive.join(" + "), ...negative].join(" - ");
  const columns = [{ title: "word" }, { title: "similarity", numeric: true }];
  const rows = nearest.map(({ word, similarity }) => [word, similarity.toFixed(4)]);
  return [{ title: `Nearest to ${query}`, blocks: [{ kind: "table", columns, rows }] }];
}
