import { scoredNoun } from "../../reports/numbers.js";
import type { TrainResult } from "../../workflows/types.js";
import { countOf, formatCount, formatDuration, shellWord } from "../format.js";
import { type FactsBlock, type Report, type Section, text, toned } from "../report.js";
import { lossSeries } from "../training-display.js";
import { crossValidationSection } from "./cross-validation.js";
import { decisionSections } from "./decisions.js";
import { evaluationSections } from "./evaluation.js";
import { gateSections } from "./gates.js";
import { describeRows } from "./parts.js";

const STOP_REASONS: Readonly<Record<TrainResult["stopReason"], string>> = {
  epochs: "after the last epoch",
  earlyStopping: "early, as the validation loss no longer fell",
  targetLoss: "at the target loss",
  timeLimit: "at the time limit; --resume goes on from there",
  listener: "when a listener asked",
  frozen: "at once, since every weight is frozen",
};

export function view(result: TrainResult): Report {
  const plugins = result.plugins.map((file) => ` --plugin ${shellWord(file)}`).join("");
  const next = `Next: lathe predict ${shellWord(result.model)} NEW_DATA${plugins}`;
  return [
    { title: `Trained ${result.name}`, blocks: [runFacts(result)] },
    ...lossSections(result),
    ...decisionSections(result.decisions),
    ...(result.crossValidation ? [crossValidationSection(result.crossValidation)] : []),
    ...heldOutSections(result),
    ...gateSections(result),
    { blocks: [text(toned("muted", next))] },
  ];
}

function runFacts(result: TrainResult): FactsBlock {
  const { trainSeconds, samplesPerSecond } = result.timing;
  const kept = result.bestEpoch === null ? "" : `, keeping epoch ${formatCount(result.bestEpoch)}`;
  const { resumedAtStep } = result;
  const resumed = resumedAtStep === null ? "" : `, resumed at step ${formatCount(resumedAtStep)}`;
  return {
    kind: "facts",
    facts: [
      ["model", toned("good", result.model)],
      ["task", `${result.task} (${result.taskReason})`],
      ["rows", describeRows(result.rows)],
      ["parameters", formatCount(result.parameters)],
      ["epochs", `${formatCount(result.epochs)}${kept}${resumed}`],
      ["stopped", STOP_REASONS[result.stopReason]],
      ["time", `${formatDuration(trainSeconds)}, ${formatCount(samplesPerSecond)} samples/s`],
      ...(result.run === null ? [] : [["record", `run ${result.run}`] as const]),
    ],
  };
}

/** A time limit may end a run within its first epoch. */
function lossSections({ history }: TrainResult): Section[] {
  if (history.length === 0) {
    return [];
  }
  return [{ title: "Loss", blocks: [{ kind: "curve", series: lossSeries(history) }] }];
}

function heldOutSections(result: TrainResult): Section[] {
  const { evaluation, crossValidation, intervals, bootstrap } = result;
  // Vectors without labels have no metric to hold rows out for.
  const isUnscored = ["word2vec", "doc2vec"].includes(result.task) && result.target.length === 0;
  if (evaluation === null && (crossValidation !== null || isUnscored)) {
    return [];
  }
  if (evaluation === null) {
    return [
      { blocks: [text("No rows were held out. For metrics, add --set data.split.test=0.2.")] },
    ];
  }
  const noun = `${evaluation.split} ${scoredNoun(evaluation)}`;
  return evaluationSections(countOf(evaluation.rows, noun), {
    ...evaluation,
    intervals,
    bootstrap,
  });
}
