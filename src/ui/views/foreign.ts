import type { ForeignSummary } from "../../workflows/import.js";
import { formatCount } from "../format.js";
import { type Report, type Section, toned } from "../report.js";
import { networkSection, tensorSection } from "./parts.js";

export function view(result: ForeignSummary): Report {
  if (result.unsupported.length > 0) {
    return [factsSection(result), typeSection(result), unsupportedSection(result)];
  }
  return [
    factsSection(result),
    tensorSection(result),
    networkSection(result.layers, result.parameters),
  ];
}

export function factsSection(result: ForeignSummary): Section {
  const { model, format, version, preprocessing, unsupported } = result;
  const verdict = unsupported.length === 0 ? toned("good", "yes") : toned("bad", "no");
  const facts = [
    ["format", `${format} (${version})`],
    ...(preprocessing === null ? [] : [["preprocessing", preprocessing] as const]),
    ["runs on Lathe", verdict],
  ] as const;
  return { title: model, blocks: [{ kind: "facts", facts }] };
}

function typeSection({ types }: ForeignSummary): Section {
  const columns = [{ title: "type" }, { title: "count", numeric: true }];
  const rows = types.map(({ type, count }) => [type, formatCount(count)]);
  return { title: "Layers and ops", blocks: [{ kind: "table", columns, rows }] };
}

function unsupportedSection({ unsupported }: ForeignSummary): Section {
  const columns = [{ title: "name" }, { title: "type" }, { title: "what Lathe lacks" }];
  const rows = unsupported.map(({ name, type, reason = "this type" }) => [name, type, reason]);
  return { title: "Unsupported", blocks: [{ kind: "table", columns, rows }] };
}
