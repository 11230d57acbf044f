import type { PlattCurve } from "./stored.js";

const MOST_STEPS = 100;
const SMALLEST_STEP = 1e-10;
/** Keeps Newton's step defined when all scores are equal. */
const RIDGE = 1e-9;

export function sigmoid(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}

/** Logistic regression on one score, by Newton's method. `answers` holds 0 or 1. */
export function fitPlatt(scores: Float64Array, answers: Float64Array): PlattCurve {
  const yeses = answers.reduce((total, answer) => total + answer, 0);
  const noes = answers.length - yeses;
  // Platt's targets stop short of 0 and 1, so the fit is finite even if no row is wrong.
  const targets = answers.map((answer) => (answer ? (yeses + 1) / (yeses + 2) : 1 / (noes + 2)));

  let curve = { slope: 0, intercept: Math.log((yeses + 1) / (noes + 1)) };
  let loss = lossOf(curve, scores, targets);
  for (let step = 0; step < MOST_STEPS; step++) {
    const change = newtonStep(curve, scores, targets);
    const [start, lossAtStart] = [curve, loss];
    for (let size = 1; size > SMALLEST_STEP && loss === lossAtStart; size /= 2) {
      const slope = start.slope - size * change.slope;
      const tried = { slope, intercept: start.intercept - size * change.intercept };
      const triedLoss = lossOf(tried, scores, targets);
      if (triedLoss < loss) {
        [curve, loss] = [tried, triedLoss];
      }
    }
    if (loss === lossAtStart) {
      break;
    }
  }
  return curve;
}

function lossOf(curve: PlattCurve, scores: Float64Array, targets: Float64Array): number {
  let loss = 0;
  for (let row = 0; row < scores.length; row++) {
    const logOdds = curve.slope * (scores[row] ?? 0) + curve.intercept;
    const softplus = Math.max(logOdds, 0) + Math.log1p(Math.exp(-Math.abs(logOdds)));
    loss += softplus - (targets[row] ?? 0) * logOdds;
  }
  return loss;
}

function newtonStep(curve: PlattCurve, scores: Float64Array, targets: Float64Array): PlattCurve {
  const gradient = { slope: 0, intercept: 0 };
  const hessian = { slope: RIDGE, intercept: RIDGE, mixed: 0 };
  for (let row = 0; row < scores.length; row++) {
    const score = scores[row] ?? 0;
    const probability = sigmoid(curve.slope * score + curve.intercept);
    const error = probability - (targets[row] ?? 0);
    const variance = probability * (1 - probability);
    gradient.slope += error * score;
    gradient.intercept += error;
    hessian.slope += variance * score * score;
    hessian.mixed += variance * score;
    hessian.intercept += variance;
  }
  const determinant = hessian.slope * hessian.intercept - hessian.mixed * hessian.mixed;
  return {
    slope: (hessian.intercept * gradient.slope - hessian.mixed * gradient.intercept) / determinant,
    intercept: (hessian.slope * gradient.intercept - hessian.mixed * gradient.slope) / determinant,
  };
}
