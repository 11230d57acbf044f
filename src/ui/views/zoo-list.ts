import type { ZooList } from "../../workflows/zoo.js";
import { formatNumber } from "../format.js";
import { type Report, text, toned } from "../report.js";

export function view({ networks }: ZooList): Report {
  const columns = [
    { title: "name" },
    { title: "job" },
    { title: "parameters", numeric: true },
    { title: "weights" },
  ];
  const rows = networks.map(({ name, description, parameters, weights }) => [
    name,
    description,
    parameters === null ? "varies" : formatNumber(parameters),
    weights ?? "",
  ]);
  return [
    { title: "Zoo", blocks: [{ kind: "table", columns, rows }] },
    { blocks: [text(toned("muted", "Next: lathe zoo get NAME"))] },
  ];
}
