import { scoredNoun } from "../../reports/numbers.js";
import type { TrainResult } from "../../workflows/types.js";
import { countOf, formatBytes, formatCount, formatDuration, shellWord } from "../format.js";
import { returnCurve } from "../play-display.js";
import { type FactsBlock, type Report, type Section, text, toned } from "../report.js";
import { lossSeries } from "../training-display.js";
import { crossValidationSection } from "./cross-validation.js";
import { decisionSections } from "./decisions.js";
import { evaluationSections } from "./evaluation.js";
import { gateSections } from "./gates.js";
import { describeRows } from "./parts.js";

const STOP_REASONS: Readonly<Record<TrainResult["stopReason"], string>> = {
  epochs: "after the last epoch",
  steps: "after the last step",
  targetReturn: "at the target return",
  earlyStopping: "early, as the validation loss no longer fell",
  targetLoss: "at the target loss",
  timeLimit: "at the time limit; --resume goes on from there",
  listener: "when a listener asked",
  frozen: "at once, since every weight is frozen",
};

export function view(result: TrainResult): Report {
  return [
    { title: `Trained ${result.name}`, blocks: [runFacts(result)] },
    ...curveSections(result),
    ...decisionSections(result.decisions),
    ...(result.crossValidation ? [crossValidationSection(result.crossValidation)] : []),
    ...heldOutSections(result),
    ...gateSections(result),
    { blocks: [text(toned("muted", nextStep(result)))] },
  ];
}

export function nextStep(result: TrainResult): string {
  const plugins = result.plugins.map((file) => ` --plugin ${shellWord(file)}`).join("");
  return `Next: lathe ${nextCommand(result)}${plugins}`;
}

function nextCommand({ model, play }: TrainResult): string {
  const zip = shellWord(model);
  if (play !== undefined) {
    const config = play.environmentConfig;
    const environment = config === undefined ? "" : ` --environment ${shellWord(config)}`;
    return `evaluate ${zip} --episodes 100${environment}`;
  }
  return `predict ${zip} NEW_DATA`;
}

function runFacts(result: TrainResult): FactsBlock {
  const { trainSeconds, samplesPerSecond } = result.timing;
  const { play } = result;
  const speed = `${formatCount(samplesPerSecond)} ${play ? "steps" : "samples"}/s`;
  return {
    kind: "facts",
    facts: [
      ["model", toned("good", result.model)],
      ["task", `${result.task} (${result.taskReason})`],
      play
        ? ["agent", `${play.agent} on ${play.environment}`]
        : ["rows", describeRows(result.rows)],
      ["parameters", formatCount(result.parameters)],
      lengthFact(result),
      ["stopped", STOP_REASONS[result.stopReason]],
      ["time", `${formatDuration(trainSeconds)}, ${speed}`],
      ...sparkFacts(result),
      ...(result.run === null ? [] : [["record", `run ${result.run}`] as const]),
    ],
  };
}

function sparkFacts({ spark }: TrainResult): FactsBlock["facts"] {
  if (spark === undefined) {
    return [];
  }
  const { strategy, workers, rounds, bytesSent, denseBytes, restarts } = spark;
  const restarted = restarts === 0 ? "" : `, ${countOf(restarts, "restart")}`;
  const done = `${countOf(rounds, "round")}${restarted}`;
  return [
    ["spark", `${strategy} on ${countOf(workers, "worker")}, ${done}`],
    ["sent", `${formatBytes(bytesSent)}, against ${formatBytes(denseBytes)} as dense updates`],
  ];
}

function lengthFact(result: TrainResult): FactsBlock["facts"][number] {
  const { epochs, bestEpoch, steps, resumedAtStep, play } = result;
  const resumed = resumedAtStep === null ? "" : `, resumed at step ${formatCount(resumedAtStep)}`;
  if (play !== undefined) {
    const done = `${formatCount(steps)} in ${countOf(play.episodes, "episode")}`;
    return ["steps", `${done}, keeping step ${formatCount(play.bestStep)}${resumed}`];
  }
  const kept = bestEpoch === null ? "" : `, keeping epoch ${formatCount(bestEpoch)}`;
  return ["epochs", `${formatCount(epochs)}${kept}${resumed}`];
}

/** A time limit may end a run within its first epoch. */
function curveSections({ history, play }: TrainResult): Section[] {
  if (play !== undefined) {
    return [{ title: "Mean return", blocks: [returnCurve(play.checks)] }];
  }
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
  const noun = `${result.play ? "fresh" : evaluation.split} ${scoredNoun(evaluation)}`;
  return evaluationSections(countOf(evaluation.rows, noun), {
    ...evaluation,
    intervals,
    bootstrap,
  });
}
