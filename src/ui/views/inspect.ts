import type { InspectResult } from "../../workflows/types.js";
import { formatBytes } from "../format.js";
import type { FactsBlock, Report, TableBlock } from "../report.js";
import { decisionSections } from "./decisions.js";
import {
  configSection,
  featureFacts,
  networkSection,
  schemaSection,
  targetFacts,
  tensorSection,
} from "./parts.js";

export function view(result: InspectResult): Report {
  return [
    { title: result.model, blocks: [modelFacts(result)] },
    ...decisionSections(result.decisions),
    result.tensors ? tensorSection(result.tensors) : schemaSection(result.schema),
    networkSection(result.layers, result.parameters),
    { title: "Entries", blocks: [entryTable(result)] },
    configSection(result.configYaml),
  ];
}

function modelFacts(result: InspectResult): FactsBlock {
  const hasPipeline = result.tensors === undefined;
  return {
    kind: "facts",
    facts: [
      ["name", result.name],
      ["task", result.task],
      ...(hasPipeline ? [...targetFacts(result, { positive: true }), ...featureFacts(result)] : []),
      ["format", `version ${result.formatVersion}`],
      ["weights", result.weightsSha256],
      ...(hasPipeline ? [["data", result.dataFingerprint] as const] : []),
    ],
  };
}

function entryTable({ entries }: InspectResult): TableBlock {
  return {
    kind: "table",
    columns: [{ title: "entry" }, { title: "size", numeric: true }],
    rows: entries.map(({ name, bytes }) => [name, formatBytes(bytes)]),
  };
}
