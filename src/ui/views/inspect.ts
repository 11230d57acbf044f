import type { InspectResult } from "../../workflows/types.js";
import { formatBytes, formatCount } from "../format.js";
import type { FactsBlock, Report, TableBlock } from "../report.js";
import { configSection, listNames, networkSection, schemaSection } from "./parts.js";

export function view(result: InspectResult): Report {
  return [
    { title: result.model, blocks: [modelFacts(result)] },
    schemaSection(result.schema),
    networkSection(result.layers, result.parameters),
    { title: "Entries", blocks: [entryTable(result)] },
    configSection(result.configYaml),
  ];
}

function modelFacts(result: InspectResult): FactsBlock {
  const { classes, positiveClass, features } = result;
  return {
    kind: "facts",
    facts: [
      ["name", result.name],
      ["task", result.task],
      ["target", result.target],
      ...(classes === null ? [] : [["classes", listNames(classes)] as const]),
      ...(positiveClass === null ? [] : [["positive", positiveClass] as const]),
      ["features", `${formatCount(features.length)}: ${listNames(features)}`],
      ["format", `version ${result.formatVersion}`],
      ["weights", result.weightsSha256],
      ["data", result.dataFingerprint],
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
