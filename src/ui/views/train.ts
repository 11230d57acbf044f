import type { TrainResult } from "../../workflows/types.js";
import { countOf, formatCount, formatDuration, shellWord } from "../format.js";
import { type FactsBlock, type Report, type Section, text, toned } from "../report.js";
import { lossSeries } from "../training-display.js";
import { evaluationSections } from "./evaluation.js";
import { describeRows } from "./parts.js";

export function view(result: TrainResult): Report {
  const next = `Next: lathe predict ${shellWord(result.model)} NEW_ROWS.csv`;
  return [
    { title: `Trained ${result.name}`, blocks: [runFacts(result)] },
    { title: "Loss", blocks: [{ kind: "curve", series: lossSeries(result.history) }] },
    ...heldOutSections(result),
    { blocks: [text(toned("muted", next))] },
  ];
}

function runFacts(result: TrainResult): FactsBlock {
  const { trainSeconds, samplesPerSecond } = result.timing;
  const kept = result.bestEpoch === null ? "" : `, keeping epoch ${formatCount(result.bestEpoch)}`;
  return {
    kind: "facts",
    facts: [
      ["model", toned("good", result.model)],
      ["task", `${result.task} (${result.taskReason})`],
      ["rows", describeRows(result.rows)],
      ["parameters", formatCount(result.parameters)],
      ["epochs", `${formatCount(result.epochs)}${kept}`],
      ["time", `${formatDuration(trainSeconds)}, ${formatCount(samplesPerSecond)} samples/s`],
    ],
  };
}

function heldOutSections({ evaluation }: TrainResult): Section[] {
  if (evaluation === null) {
    return [
      { blocks: [text("No rows were held out. For metrics, add --set data.split.test=0.2.")] },
    ];
  }
  return evaluationSections(countOf(evaluation.rows, `${evaluation.split} row`), evaluation);
}
