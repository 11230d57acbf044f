// The paired bootstrap: both models are measured on each resample of the rows that they share.

import { itemAt, valueAt } from "../../support/lists.js";
import type { BaselineComparison, MetricComparison } from "../findings.js";
import { isLowerBetter } from "../names.js";
import type { Measure } from "../outcomes.js";
import type { Scorecard } from "../scorecard.js";
import { percentileInterval, resample, resamplesFor } from "./bootstrap.js";
import type { Seeded } from "./intervals.js";

export const DEFAULT_LEVEL = 0.05;

/** The positions of the same rows in two scorecards. */
export interface Pairs {
  readonly model: Int32Array;
  readonly baseline: Int32Array;
}

/** Rows that share a place are paired in order, unless the models scored different numbers of them. */
export function pairRows(model: Scorecard, baseline: Scorecard): Pairs {
  const [own, others] = [rowsByPlace(model), rowsByPlace(baseline)];
  const pairs = { model: [] as number[], baseline: [] as number[] };
  for (const [place, rows] of own) {
    const partners = others.get(place);
    for (let index = 0; partners?.length === rows.length && index < rows.length; index++) {
      pairs.model.push(itemAt(rows, index));
      pairs.baseline.push(itemAt(partners, index));
    }
  }
  return { model: Int32Array.from(pairs.model), baseline: Int32Array.from(pairs.baseline) };
}

function rowsByPlace({ ledger, outcomes }: Scorecard): Map<string, number[]> {
  const keyOf = ledger.placeKeys();
  const places = new Map<string, number[]>();
  for (let row = 0; row < outcomes.rows; row++) {
    const key = keyOf(row);
    if (places.get(key)?.push(row) === undefined) {
      places.set(key, [row]);
    }
  }
  return places;
}

interface Question extends Seeded {
  /** The one that decides. It is among `metrics`, which both models have. */
  readonly metric: string;
  readonly metrics: readonly string[];
  readonly level: number;
}

export async function compareModels(
  model: Pick<Scorecard, "outcomes" | "units">,
  baseline: Pick<Scorecard, "outcomes">,
  pairs: Pairs,
  { metric, metrics, level, seed, signal }: Question,
): Promise<Omit<BaselineComparison, "model">> {
  const ofModel = measureNamed(model, pairs.model, metrics);
  const ofBaseline = measureNamed(baseline, pairs.baseline, metrics);
  const differences: Measure = (counts) => {
    const before = ofBaseline(counts);
    return ofModel(counts).map((value, index) => {
      const old = before[index] ?? null;
      return value === null || old === null ? null : value - old;
    });
  };
  const rows = pairs.model.length;
  const resamples = resamplesFor(rows * (model.outcomes.passes + baseline.outcomes.passes), level);
  const resampling = { seed, signal, resamples, tail: level };
  const resampled = await resample(differences, pairs.model, model.units, resampling);
  const { bootstrap } = resampled;

  const once = new Uint8Array(rows).fill(1);
  const [values, baselineValues] = [ofModel(once), ofBaseline(once)];
  const comparisons = metrics.map((name, index): MetricComparison => {
    const draws = itemAt(resampled.draws, index);
    const difference = resampled.values[index] ?? null;
    return {
      metric: name,
      value: values[index] ?? null,
      baselineValue: baselineValues[index] ?? null,
      difference,
      interval: percentileInterval(draws, level),
      ...(difference === null
        ? { pValue: null, verdict: "undefined" }
        : judge(isLowerBetter(name) ? draws.map((draw) => -draw) : draws, bootstrap.units, level)),
    };
  });
  const deciding = itemAt(comparisons, metrics.indexOf(metric));
  return {
    ...deciding,
    passed: deciding.verdict === "better" || deciding.verdict === "withinChance",
    level,
    bootstrap,
    rows,
    unpaired: { model: model.outcomes.rows - rows, baseline: baseline.outcomes.rows - rows },
    comparisons,
  };
}

function measureNamed(
  { outcomes }: Pick<Scorecard, "outcomes">,
  positions: Int32Array,
  names: readonly string[],
): Measure {
  const measure = outcomes.measureOn(positions);
  const indexByName = new Map(outcomes.names.map((name, index) => [name, index]));
  const indices = names.map((name) => valueAt(indexByName, name));
  return (counts) => {
    const values = measure(counts);
    return indices.map((index) => values[index] ?? null);
  };
}

function judge(
  gains: Float64Array,
  units: number,
  level: number,
): Pick<MetricComparison, "pValue" | "verdict"> {
  // An equally good model loses in every unit once in 2^units times, whatever the resamples say.
  const chanceOf = (contrary: Float64Array): number =>
    Math.max((contrary.length + 1) / (gains.length + 1), 0.5 ** units);
  const pValue = chanceOf(gains.filter((gain) => gain >= 0));
  if (pValue <= level) {
    return { pValue, verdict: "worse" };
  }
  const isBetter = chanceOf(gains.filter((gain) => gain <= 0)) <= level;
  return { pValue, verdict: isBetter ? "better" : "withinChance" };
}
