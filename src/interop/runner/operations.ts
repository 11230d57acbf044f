// Takes transforms apart into the operations of native/runner/operation.h.

import type { Step } from "../../data/steps.js";
import { markName } from "../../data/transforms/mark-missing.js";
import { type Fields, fields } from "./image.js";

/** In the order of `Operation::Kind`. */
const KINDS = [
  "position",
  "numberPosition",
  "equals",
  "isMissing",
  "fillNumber",
  "fillText",
  "clip",
  "log",
  "bin",
  "label",
  "group",
] as const;

/** Where a row holds a value, and the column that it comes from. Undefined if that is not read. */
export type Slot = { readonly index: number; readonly column: number } | undefined;

interface Arguments {
  readonly numbers?: readonly number[];
  readonly words?: readonly string[];
}

export class Operations {
  readonly images: Fields[] = [];
  private slots: Map<string, Slot>;

  constructor(private readonly columns: readonly string[]) {
    this.slots = new Map(columns.map((name, index) => [name, { index, column: index }]));
  }

  slot(name: string): Slot {
    return this.slots.get(name);
  }

  add(kind: (typeof KINDS)[number], operand: Slot, given: Arguments = {}): Slot {
    if (operand === undefined) {
      return undefined;
    }
    const { index, column } = operand;
    const { numbers = [], words = [] } = given;
    this.images.push(fields(KINDS.indexOf(kind), index, column, numbers, words));
    return { index: this.columns.length + this.images.length - 1, column };
  }

  /** The step must be one for which `describeLack` finds nothing. */
  addStep({ entry, options, state, fields: after }: Step): void {
    const changed = LOWERINGS.get(entry.name)?.(this, options as never, state as never) ?? [];
    const all = new Map([...this.slots, ...changed]);
    this.slots = new Map(after.map(({ name }) => [name, all.get(name)]));
  }
}

/** Gives the columns that a step makes or changes. Its options and state were checked on loading. */
type Lowering = (row: Operations, options: never, state: never) => [string, Slot][];
type Learned<State> = readonly ({ readonly name: string } & State)[];
type CategoryMaps = Learned<{ states: string[] }>;

function arrange(): [] {
  return [];
}

function copy(row: Operations, names: Record<string, string>): [string, Slot][] {
  return Object.entries(names).map(([old, name]) => [name, row.slot(old)]);
}

function toInteger(row: Operations, _names: unknown, maps: CategoryMaps): [string, Slot][] {
  return maps.map(({ name, states }) => [
    name,
    row.add("position", row.slot(name), { words: states }),
  ]);
}

function oneHot(row: Operations, _names: unknown, maps: CategoryMaps): [string, Slot][] {
  return maps.flatMap(({ name, states }) => {
    const position = row.add("position", row.slot(name), { words: states });
    return states.map((state, index): [string, Slot] => [
      `${name}[${state}]`,
      row.add("equals", position, { numbers: [index] }),
    ]);
  });
}

function groupRare(
  row: Operations,
  { other }: { other: string },
  maps: CategoryMaps,
): [string, Slot][] {
  return maps.map(({ name, states }) => [
    name,
    row.add("group", row.slot(name), { words: [...states, other] }),
  ]);
}

function markMissing(row: Operations, names: string[]): [string, Slot][] {
  return names.map((name) => [markName(name), row.add("isMissing", row.slot(name))]);
}

function impute(
  row: Operations,
  { indicator }: { indicator: boolean },
  fills: Learned<{ fill: string | number }>,
): [string, Slot][] {
  return fills.flatMap(({ name, fill }): [string, Slot][] => {
    const slot = row.slot(name);
    const filled =
      typeof fill === "string"
        ? row.add("fillText", slot, { words: [fill] })
        : row.add("fillNumber", slot, { numbers: [fill] });
    const marks: [string, Slot][] = indicator
      ? [[`${name}_missing`, row.add("isMissing", slot)]]
      : [];
    return [[name, filled], ...marks];
  });
}

function clip(
  row: Operations,
  options: { columns: string[]; min?: number; max?: number },
): [string, Slot][] {
  const numbers = [options.min ?? -Infinity, options.max ?? Infinity];
  return options.columns.map((name) => [name, row.add("clip", row.slot(name), { numbers })]);
}

function log(
  row: Operations,
  { columns, offset, base = Math.E }: { columns: string[]; offset: number; base?: number },
): [string, Slot][] {
  const numbers = [offset, Math.log(base)];
  return columns.map((name) => [name, row.add("log", row.slot(name), { numbers })]);
}

function bin(
  row: Operations,
  { labels }: { labels?: string[] },
  cuts: Learned<{ edges: number[] }>,
): [string, Slot][] {
  return cuts.map(({ name, edges }) => {
    const number = row.add("bin", row.slot(name), { numbers: edges });
    return [name, labels === undefined ? number : row.add("label", number, { words: labels })];
  });
}

const LOWERINGS = new Map<string, Lowering>(
  Object.entries({
    bin,
    clip,
    duplicateColumns: copy,
    groupRare,
    impute,
    keepColumns: arrange,
    log,
    markMissing,
    oneHot,
    removeColumns: arrange,
    renameColumns: copy,
    reorderColumns: arrange,
    toInteger,
  }),
);

/** A phrase for a stored step that a runner lacks. */
export function describeLack(step: { name: string; options?: unknown }): string | undefined {
  if (!LOWERINGS.has(step.name)) {
    return `the transform ${step.name}`;
  }
  // These bases have functions of their own in Node, with other last bits.
  const { base } = (step.options ?? {}) as { base?: unknown };
  const hasOwnFunction = step.name === "log" && (base === 2 || base === 10);
  return hasOwnFunction ? `the transform log to base ${base}` : undefined;
}
