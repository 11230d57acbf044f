import type { DatasetList } from "../../workflows/datasets.js";
import { formatBytes } from "../format.js";
import { type Report, text, toned } from "../report.js";

export function view({ datasets }: DatasetList): Report {
  const columns = [
    { title: "name" },
    { title: "holds" },
    { title: "download", numeric: true },
    { title: "cached" },
  ];
  const rows = datasets.map(({ name, description, bytes, isCached }) => [
    name,
    description,
    formatBytes(bytes),
    isCached ? toned("good", "yes") : "no",
  ]);
  return [
    { title: "Datasets", blocks: [{ kind: "table", columns, rows }] },
    { blocks: [text(toned("muted", "Next: lathe datasets get NAME"))] },
  ];
}
