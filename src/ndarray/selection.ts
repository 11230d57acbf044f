// What a list of indices selects, by NumPy's rules.

import { broadcastShapes, fixedCount, formatShape, ShapeError, sameShape } from "../graph/shape.js";
import { expectIndexable } from "../ops/gather.js";
import type { StridedArray } from "../ops/leaves.js";
import { itemAt, range } from "../support/lists.js";
import { ArrayCore } from "./core.js";
import { all, ellipsis, type Index, Interval, type newAxis, resolvePoint } from "./indices.js";
import {
  broadcastLayout,
  denseStrides,
  forEachOffset,
  type Layout,
  permuteLayout,
} from "./layout.js";
import { fromNested } from "./values.js";

/** A run of a view's axes, and row-major positions within that run. */
export interface Picks {
  readonly axis: number;
  readonly axisCount: number;
  readonly positions: StridedArray;
}

export interface Selection {
  readonly layout: Layout;
  /** Absent if the indices hold no list or mask, so that the view is the selection. */
  readonly picks?: Picks;
}

type Picker = StridedArray & Layout;
type Term = number | Interval | typeof newAxis | typeof ellipsis | Picker;

/** What one list or mask picks from the view's `axes`. */
interface Choice {
  readonly axes: readonly number[];
  readonly shape: readonly number[];
  readonly positions: readonly number[];
}

function toTerm(op: string, index: Index): Term {
  if (typeof index === "number" || typeof index === "symbol") {
    return index;
  }
  if (index instanceof Interval || index instanceof ArrayCore) {
    return index;
  }
  const array = fromNested(op, index);
  return { ...array, strides: denseStrides(array.shape, "C"), offset: 0 };
}

function isPicker(term: Term): term is Picker {
  return typeof term === "object" && !(term instanceof Interval);
}

function axesTaken(term: Term): number {
  if (isPicker(term) && term.dtype === "bool") {
    return term.shape.length;
  }
  return typeof term === "symbol" ? 0 : 1;
}

/** Spells out the ellipsis, which stands at the end if it is not written. */
function coverAllAxes(op: string, terms: readonly Term[], shape: readonly number[]): Term[] {
  const taken = terms.reduce<number>((total, term) => total + axesTaken(term), 0);
  if (taken > shape.length) {
    const expected = `indices for at most the ${shape.length} axes of ${formatShape(shape)}`;
    throw new ShapeError({ op, expected, received: `indices for ${taken}` });
  }
  if (terms.indexOf(ellipsis) !== terms.lastIndexOf(ellipsis)) {
    throw new ShapeError({ op, expected: "at most one ellipsis", received: "several" });
  }
  const rest = range(shape.length - taken).map(() => all);
  return terms.includes(ellipsis)
    ? terms.toSpliced(terms.indexOf(ellipsis), 1, ...rest)
    : [...terms, ...rest];
}

function choose(
  op: string,
  picker: Picker,
  axis: number,
  shape: readonly number[],
): Omit<Choice, "axes"> {
  const positions: number[] = [];
  if (picker.dtype !== "bool") {
    forEachOffset(picker, (offset) => {
      positions.push(resolvePoint(op, Number(picker.data[offset]), axis, shape));
    });
    return { shape: picker.shape, positions };
  }
  const covered = shape.slice(axis, axis + picker.shape.length);
  if (!sameShape(covered, picker.shape)) {
    const expected = `a mask of ${formatShape(covered)} at axis ${axis} of ${formatShape(shape)}`;
    throw new ShapeError({ op, expected, received: formatShape(picker.shape) });
  }
  forEachOffset(picker, (offset, position) => {
    if (picker.data[offset] !== 0) {
      positions.push(position);
    }
  });
  return { shape: [positions.length], positions };
}

/** Lists broadcast together, and each of their entries names one position. */
function combine(op: string, choices: readonly Choice[], view: Layout): StridedArray {
  const shape = broadcastShapes(op, choices).map(Number);
  const data = new Int32Array(fixedCount(shape));
  let span = 1;
  for (const choice of choices.toReversed()) {
    const dense = { shape: choice.shape, strides: denseStrides(choice.shape, "C"), offset: 0 };
    forEachOffset(broadcastLayout(dense, shape), (offset, at) => {
      data[at] = itemAt(data, at) + span * itemAt(choice.positions, offset);
    });
    span *= fixedCount(choice.axes.map((axis) => itemAt(view.shape, axis)));
  }
  expectIndexable(op, span, view.shape);
  return { data, dtype: "int32", shape };
}

/** Whether no interval, new axis or ellipsis stands between the points, lists and masks. */
function areSideBySide(terms: readonly Term[]): boolean {
  const picking = terms.map((term) => typeof term === "number" || isPicker(term));
  return !picking.slice(picking.indexOf(true), picking.lastIndexOf(true)).includes(false);
}

export function select(op: string, source: Layout, indices: readonly Index[]): Selection {
  const terms = indices.map((index) => toTerm(op, index));
  const shape: number[] = [];
  const strides: number[] = [];
  const choices: Choice[] = [];
  let offset = source.offset;
  let axis = 0;
  let firstPicked: number | undefined;
  for (const term of coverAllAxes(op, terms, source.shape)) {
    const end = axis + axesTaken(term);
    if (typeof term === "symbol") {
      shape.push(1);
      strides.push(0);
    } else if (typeof term === "number") {
      offset += resolvePoint(op, term, axis, source.shape) * itemAt(source.strides, axis);
    } else if (term instanceof Interval) {
      const { first, count } = term.within(itemAt(source.shape, axis));
      const stride = itemAt(source.strides, axis);
      offset += first * stride;
      shape.push(count);
      strides.push(count > 1 ? stride * term.step : stride);
    } else {
      firstPicked ??= shape.length;
      const axes = range(end - axis).map((index) => shape.length + index);
      choices.push({ axes, ...choose(op, term, axis, source.shape) });
      shape.push(...source.shape.slice(axis, end));
      strides.push(...source.strides.slice(axis, end));
    }
    axis = end;
  }
  const layout = { shape, strides, offset };
  if (firstPicked === undefined) {
    return { layout };
  }
  const picked = choices.flatMap((choice) => choice.axes);
  const others = range(shape.length).filter((other) => !picked.includes(other));
  const place = areSideBySide(terms) ? firstPicked : 0;
  return {
    layout: permuteLayout(layout, others.toSpliced(place, 0, ...picked)),
    picks: { axis: place, axisCount: picked.length, positions: combine(op, choices, layout) },
  };
}
