import type { CheckResult } from "../../workflows/types.js";
import { formatBytes, formatCount } from "../format.js";
import type { FactsBlock, Report } from "../report.js";
import { configSection, describeRows, listNames, networkSection, schemaSection } from "./parts.js";

export function view(result: CheckResult): Report {
  return [
    { title: `${result.name} is ready to train`, blocks: [experimentFacts(result)] },
    schemaSection(result.schema),
    networkSection(result.layers, result.parameters),
    { title: "Memory", blocks: [memoryFacts(result)] },
    configSection(result.configYaml),
  ];
}

function experimentFacts(result: CheckResult): FactsBlock {
  const { classes, features } = result;
  return {
    kind: "facts",
    facts: [
      ["task", `${result.task} (${result.taskReason})`],
      ["target", result.target],
      ...(classes === null ? [] : [["classes", listNames(classes)] as const]),
      ["rows", describeRows(result.rows)],
      ["features", `${formatCount(features.length)}: ${listNames(features)}`],
    ],
  };
}

function memoryFacts({ memory }: CheckResult): FactsBlock {
  return {
    kind: "facts",
    facts: [
      ["data", formatBytes(memory.dataBytes)],
      ["parameters", formatBytes(memory.parameterBytes)],
      ["working", formatBytes(memory.workingBytes)],
      ["total", formatBytes(memory.totalBytes)],
    ],
  };
}
