// Choosing the probability from which the answer is yes.

import { quote } from "../support/errors.js";
import type { THRESHOLD_METRICS, ThresholdRule } from "./options.js";
import type { Warn } from "./stored.js";
import { hasBothAnswers, tallyByScore } from "./tallies.js";

export const EVEN_ODDS = 0.5;

/** What one threshold does to the rows. */
interface Cut {
  readonly threshold: number;
  readonly hits: number;
  readonly alarms: number;
  readonly misses: number;
  readonly passes: number;
}

type Merit = (cut: Cut) => number;

const precisionOf: Merit = ({ hits, alarms }) => hits / Math.max(hits + alarms, 1);
const recallOf: Merit = ({ hits, misses }) => hits / (hits + misses);

const MERITS: Record<(typeof THRESHOLD_METRICS)[number], Merit> = {
  f1: ({ hits, alarms, misses }) => (2 * hits) / (2 * hits + alarms + misses),
  accuracy: ({ hits, passes }) => hits + passes,
  // Times both classes' sizes, so that equal cuts tie exactly.
  balancedAccuracy: ({ hits, alarms, misses, passes }) =>
    hits * (passes + alarms) + passes * (hits + misses),
  mcc({ hits, alarms, misses, passes }) {
    const margins = (hits + alarms) * (hits + misses) * (passes + alarms) * (passes + misses);
    return margins === 0 ? 0 : (hits * passes - alarms * misses) / Math.sqrt(margins);
  },
};

interface Question {
  readonly label: string;
  readonly probabilities: Float64Array;
  /** 0 or 1 for each row. */
  readonly answers: Float64Array;
}

/** Of thresholds that do equally well, the highest. */
export function chooseThreshold(rule: ThresholdRule, question: Question, warn: Warn): number {
  if (typeof rule === "number") {
    return rule;
  }
  const label = quote(question.label);
  if (!hasBothAnswers(question.answers)) {
    const which = question.answers.includes(1) ? "every" : "no";
    const message = `${which} validation example is ${label}, so its threshold stays ${EVEN_ODDS}`;
    warn("threshold-not-chosen", message);
    return EVEN_ODDS;
  }
  const cuts = cutsOf(question);
  if (typeof rule === "string") {
    return bestOf(cuts, MERITS[rule]).threshold;
  }
  const { costs, recall, precision = 0 } = rule;
  if (costs !== undefined) {
    const saving: Merit = (cut) =>
      -(cut.alarms * costs.falsePositive + cut.misses * costs.falseNegative);
    return bestOf(cuts, saving).threshold;
  }
  if (recall !== undefined) {
    const thorough = cuts.filter((cut) => recallOf(cut) >= recall);
    return bestOf(thorough, precisionOf).threshold;
  }
  const reachable = Math.min(precision, precisionOf(bestOf(cuts, precisionOf)));
  if (reachable < precision) {
    warn(
      "precision-not-reached",
      `no threshold gives ${label} a precision of ${precision} on the validation split; the one chosen gives ${reachable.toFixed(3)}`,
    );
  }
  const precise = cuts.filter((cut) => precisionOf(cut) >= reachable);
  return bestOf(precise, recallOf).threshold;
}

/** Every way to part the rows by probability, from the highest threshold down. */
function cutsOf({ probabilities, answers }: Question): Cut[] {
  const tallies = tallyByScore(probabilities, answers).reverse();
  const yeses = answers.reduce((total, answer) => total + answer, 0);
  const noes = answers.length - yeses;
  const highest = tallies[0]?.score ?? 1;
  const ofNone = {
    threshold: between(highest, 1),
    hits: 0,
    alarms: 0,
    misses: yeses,
    passes: noes,
  };
  const cuts: Cut[] = highest < 1 ? [ofNone] : [];
  let [hits, alarms] = [0, 0];
  for (const [index, tally] of tallies.entries()) {
    hits += tally.yeses;
    alarms += tally.rows - tally.yeses;
    const threshold = between(tallies[index + 1]?.score ?? 0, tally.score);
    cuts.push({ threshold, hits, alarms, misses: yeses - hits, passes: noes - alarms });
  }
  return cuts;
}

/** Midway, as a 32-bit number that `high` reaches and `low` does not. */
function between(low: number, high: number): number {
  const middle = Math.fround((low + high) / 2);
  return middle > low ? middle : high;
}

function bestOf(cuts: readonly Cut[], merit: Merit): Cut {
  return cuts.reduce((best, cut) => (merit(cut) > merit(best) ? cut : best));
}
