import type { CheckResult } from "../../workflows/types.js";
import { formatBytes } from "../format.js";
import type { FactsBlock, Report } from "../report.js";
import { decisionSections } from "./decisions.js";
import {
  configSection,
  describeRows,
  featureFacts,
  networkSection,
  schemaSection,
  targetFacts,
} from "./parts.js";
import { stagesSection } from "./stages.js";

export function view(result: CheckResult): Report {
  return [
    { title: `${result.name} is ready to train`, blocks: [experimentFacts(result)] },
    ...decisionSections(result.decisions),
    schemaSection(result.schema),
    ...stagesSection(result.stages),
    networkSection(result.layers, result.parameters, result.weights),
    { title: "Memory", blocks: [memoryFacts(result)] },
    configSection(result.configYaml),
  ];
}

function experimentFacts(result: CheckResult): FactsBlock {
  return {
    kind: "facts",
    facts: [
      ["task", `${result.task} (${result.taskReason})`],
      ...targetFacts(result, { positive: false }),
      ["rows", describeRows(result.rows)],
      ...featureFacts(result),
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
