// How the heads of a model are named and reported together. A lone head keeps its own names.

import { joinOutcomes, type Outcomes } from "../../metrics/outcomes.js";
import { itemAt } from "../../support/lists.js";
import type { FittedPipeline } from "../kinds/kind.js";
import type { Evaluation, ModelOutline } from "../model.js";
import { summariseDecisions } from "./decisions.js";
import { type Head, NO_CLASSES } from "./head.js";

/** With several targets, `probability[yes]` of target `a` becomes `probability[a][yes]`. */
export function columnNamesOf(heads: readonly Head[]): string[] {
  return heads.flatMap(({ target, columnNames }) => {
    const qualifier = heads.length > 1 ? `[${target.name}]` : "";
    return columnNames.map((name) => name.replace(/^\w+/, (word) => word + qualifier));
  });
}

/** With several targets, `accuracy` of target `a` becomes `a.accuracy`. */
export function metricNamesOf(heads: readonly Head[]): string[] {
  return heads.flatMap(({ target, metricNames }) =>
    metricNames.map((name) => (heads.length > 1 ? qualified(target.name, name) : name)),
  );
}

function qualified(target: string, metric: string): string {
  return `${target}.${metric}`;
}

/** Joins one evaluation for each head. */
export function joinEvaluations(heads: readonly Head[], parts: readonly Evaluation[]): Evaluation {
  const first = itemAt(parts, 0);
  if (heads.length === 1) {
    return first;
  }
  const targets = heads.map(({ target, task }, index) => {
    return { name: target.name, task, ...itemAt(parts, index) };
  });
  const metrics = targets.flatMap((part) =>
    Object.entries(part.metrics).map(([metric, value]) => [qualified(part.name, metric), value]),
  );
  return { rows: first.rows, metrics: Object.fromEntries(metrics), ...NO_CLASSES, targets };
}

/** Joins the outcomes of each head. */
export function outcomesOf(heads: readonly Head[], parts: readonly Outcomes[]): Outcomes {
  if (heads.length === 1) {
    return itemAt(parts, 0);
  }
  const named = parts.map((part, index) => {
    const { target } = itemAt(heads, index);
    return { ...part, names: part.names.map((name) => qualified(target.name, name)) };
  });
  return joinOutcomes(named);
}

export function outlineOf(pipeline: FittedPipeline, heads: readonly Head[]): ModelOutline {
  const decisions = summariseDecisions(heads);
  const outline = { ...pipeline.outline, ...(decisions.length > 0 && { decisions }) };
  const targets = heads.map(({ target, task, positiveClass }) => {
    const classes = target.labelSets?.labels ?? target.classes;
    return { name: target.name, task, classes, positiveClass };
  });
  if (targets.length === 1) {
    const { name, classes, positiveClass } = itemAt(targets, 0);
    return { target: itemAt(heads, 0).joined?.columns ?? name, ...outline, classes, positiveClass };
  }
  const target = targets.map(({ name }) => name);
  return { target, ...outline, classes: null, positiveClass: null, targets };
}
