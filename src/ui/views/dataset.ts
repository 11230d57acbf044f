import type { GetDatasetResult } from "../../workflows/datasets.js";
import { type FactsBlock, type Report, text, toned } from "../report.js";

export function view(result: GetDatasetResult): Report {
  const { name, downloaded } = result;
  const facts: FactsBlock["facts"] = [
    ["holds", result.description],
    ["credit", result.credit],
    ["licence", result.licence ?? "see the homepage"],
    ["homepage", result.homepage],
    ["folder", result.folder],
  ];
  const title = downloaded.length > 0 ? `Downloaded ${name}` : `${name} is here already`;
  return [
    { title, blocks: [{ kind: "facts", facts }] },
    { blocks: [text(toned("muted", "Put this in a config:"))] },
  ];
}
