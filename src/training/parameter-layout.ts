// Parameters, their gradients and each kind of updater state lie in one flat buffer apiece.

import { fixedCount } from "../graph/shape.js";
import type { Parameter } from "../nn/parameters.js";

const FLOATS_PER_CACHE_LINE = 16;
// Padding a small parameter to a cache line would cost more than its alignment gains.
const SMALLEST_ALIGNED = 256;

export interface Span {
  readonly offset: number;
  readonly length: number;
}

/** Parameters that one pass updates. Its span may hold padding, which stays zero. */
export interface ParameterGroup<Settings> extends Span {
  readonly settings: Settings;
}

export interface ParameterLayout<Settings> {
  readonly length: number;
  /** By parameter name. */
  readonly spans: ReadonlyMap<string, Span>;
  readonly groups: readonly ParameterGroup<Settings>[];
}

/** Puts parameters with equal settings, compared as JSON, side by side. */
export function layOutParameters<Settings>(
  parameters: readonly Parameter[],
  settingsOf: (parameter: Parameter) => Settings,
): ParameterLayout<Settings> {
  const members = new Map<string, { settings: Settings; parameters: Parameter[] }>();
  for (const parameter of parameters) {
    const settings = settingsOf(parameter);
    const key = JSON.stringify(settings);
    const group = members.get(key) ?? { settings, parameters: [] };
    group.parameters.push(parameter);
    members.set(key, group);
  }

  const spans = new Map<string, Span>();
  const groups: ParameterGroup<Settings>[] = [];
  let end = 0;
  for (const group of members.values()) {
    const start = end;
    for (const { name, shape } of group.parameters) {
      const length = fixedCount(shape);
      const offset = length < SMALLEST_ALIGNED ? end : alignUp(end);
      spans.set(name, { offset, length });
      end = offset + length;
    }
    end = alignUp(end);
    groups.push({ settings: group.settings, offset: start, length: end - start });
  }
  return { length: end, spans, groups };
}

function alignUp(offset: number): number {
  return Math.ceil(offset / FLOATS_PER_CACHE_LINE) * FLOATS_PER_CACHE_LINE;
}
