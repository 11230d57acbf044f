import type { SimilarityResult } from "../../workflows/vectors/query.js";
import { type Report, text } from "../report.js";

export function view({ similarity }: SimilarityResult): Report {
  return [{ blocks: [text(similarity.toFixed(4))] }];
}
