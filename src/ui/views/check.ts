import type { CheckResult } from "../../workflows/types.js";
import { countOf, formatBytes, formatCount } from "../format.js";
import type { FactsBlock, Report } from "../report.js";
import { decisionSections } from "./decisions.js";
import {
  configSection,
  describeRows,
  featureFacts,
  listNames,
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
      ...(result.play ? playFacts(result.play, result.classes) : dataFacts(result)),
      ...featureFacts(result),
    ],
  };
}

function dataFacts(result: CheckResult): FactsBlock["facts"] {
  return [...targetFacts(result, { positive: false }), ["rows", describeRows(result.rows)]];
}

function playFacts(
  { agent, environment, steps, testEpisodes }: NonNullable<CheckResult["play"]>,
  actions: CheckResult["classes"],
): FactsBlock["facts"] {
  return [
    ["agent", `${agent} on ${environment}`],
    ["steps", `${formatCount(steps)}, then ${countOf(testEpisodes, "fresh episode")}`],
    ["actions", actions === null ? "continuous" : listNames(actions)],
  ];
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
