import fc from "fast-check";
import { expect, test } from "vitest";
import { fixedCount } from "../../src/graph/shape.js";
import * as nd from "../../src/ndarray/nd.js";
import { range } from "../../src/support/lists.js";
import {
  intervalEntries,
  permuted,
  pointsOf,
  read,
  readBroadcast,
  tabulate,
  taken,
} from "./model.js";

// The large shapes go straight to the engine, and the small ones through kept Programs.
const shapes = fc.oneof(
  { weight: 15, arbitrary: fc.array(fc.constantFrom(1, 2, 3, 4, 3, 0), { maxLength: 4 }) },
  { weight: 1, arbitrary: fc.constantFrom([66, 70], [16, 17, 18], [4500]) },
);
const ends = fc.option(fc.integer({ min: -6, max: 6 }), { freq: 2 });
const intervals = fc.record({
  start: ends,
  stop: ends,
  step: fc.constantFrom(1, -1, 1, -1, 2, -2, 3),
  inclusive: fc.boolean(),
});

function forAll(check) {
  const property = fc.property(fc.gen(), (generate) => {
    check((arbitrary) => generate(() => arbitrary));
  });
  fc.assert(property, { seed: 1, numRuns: 200, endOnFailure: true });
}

/** Each element holds its row-major position, so a model of a view names the elements it reaches. */
function numbered(draw, shape = draw(shapes)) {
  const model = { shape, values: range(fixedCount(shape)) };
  const dtype = draw(fc.constantFrom("float64", "float32", "int32", "int64"));
  const array = nd.array(model.values, { dtype }).reshape(shape);
  return { array: array.copy(draw(fc.constantFrom("C", "F"))), model };
}

function drawInterval(draw, size) {
  const { start, stop, ...options } = draw(intervals);
  const entries = intervalEntries(size, { start, stop, ...options });
  return { index: nd.interval(start, stop, options), entries };
}

function permute(draw, { array, model }) {
  const order = draw(fc.shuffledSubarray(range(array.rank), { minLength: array.rank }));
  return { array: array.permute(order), model: permuted(model, order) };
}

function slice(draw, { array, model }) {
  const [indices, entries, shape] = [[], [], []];
  for (const size of model.shape) {
    const kind = draw(fc.constantFrom("all", "interval", "point", "newAxis"));
    if (kind === "newAxis") {
      indices.push(nd.newAxis);
      shape.push(1);
    }
    if (kind === "point" && size > 0) {
      const point = draw(fc.integer({ min: -size, max: size - 1 }));
      indices.push(point);
      entries.push([range(size).at(point)]);
      continue;
    }
    const part =
      kind === "interval" ? drawInterval(draw, size) : { index: nd.all, entries: range(size) };
    indices.push(part.index);
    entries.push(part.entries);
    shape.push(part.entries.length);
  }
  return { array: array.get(...indices), model: { ...taken(model, entries), shape } };
}

function flip(_, { array, model }) {
  const entries = model.shape.map((size) => range(size).reverse());
  return { array: array.flip(), model: taken(model, entries) };
}

function someView(draw, base) {
  const changes = draw(fc.array(fc.constantFrom(permute, slice, flip), { maxLength: 3 }));
  return changes.reduce((view, change) => change(draw, view), base);
}

function expectModel(array, model) {
  const values = [array.toArray()].flat(Number.POSITIVE_INFINITY).map(Number);
  expect({ shape: array.shape, values }).toEqual(model);
}

/** Assigns fresh values to a selection, and checks every element of the base. */
function expectAssigns(base, selected, assign) {
  const fresh = selected.values.map((_, turn) => 5000 + turn);
  const values = [...base.model.values];
  for (const [turn, position] of selected.values.entries()) {
    values[position] = fresh[turn];
  }
  assign(nd.array(fresh).reshape(selected.shape));
  expectModel(base.array, { ...base.model, values });
}

test("a chain of views reads, copies and writes the elements that the model names", () => {
  forAll((draw) => {
    const base = numbered(draw);
    const { array, model } = someView(draw, base);
    expect(array.data).toBe(base.array.data);
    expectModel(array, model);
    expectModel(array.copy(), model);
    expectAssigns(base, model, (values) => array.assign(values));
  });
});

test("reshape keeps the order, and copies only when no strides would do", () => {
  forAll((draw) => {
    const { array, model } = someView(draw, numbered(draw));
    const divisors = range(array.size + 1).filter((size) => array.size % size === 0);
    const rows = divisors.length === 0 ? 2 : draw(fc.constantFrom(...divisors));
    const shape = [rows, 1, array.size / rows];
    const reshaped = array.reshape([rows, 1, -1]);
    expectModel(reshaped, { ...model, shape });

    const offsetOf = (point) => point.reduce((sum, at, axis) => sum + at * array.strides[axis], 0);
    const offsets = { shape, values: pointsOf(model.shape).map(offsetOf) };
    const isStrided = pointsOf(shape).every(([row, , column]) => {
      const down = row && row * read(offsets, [1, 0, 0]);
      const across = column && column * read(offsets, [0, 0, 1]);
      return read(offsets, [row, 0, column]) === down + across;
    });
    expect(reshaped.data === array.data).toBe(isStrided);
  });
});

test("operands broadcast against each other", () => {
  forAll((draw) => {
    const full = draw(shapes);
    const narrowed = () => full.map((size) => (draw(fc.boolean()) ? 1 : size));
    const left = flip(draw, numbered(draw, narrowed()));
    const right = numbered(draw, narrowed().slice(draw(fc.nat(full.length))));
    const shape = left.model.shape.map((size, axis) =>
      size === 1 ? (right.model.shape[axis - full.length + right.array.rank] ?? 1) : size,
    );
    const difference = (at) => readBroadcast(left.model, at) - readBroadcast(right.model, at);
    expectModel(left.array.sub(right.array), tabulate(shape, difference));
    const spread = tabulate(full, (point) => readBroadcast(right.model, point));
    expectModel(right.array.broadcastTo(full), spread);
    expectModel(nd.zeros(full).assign(right.array), spread);
  });
});

test("an index list reads and assigns entries of one axis, and the last write wins", () => {
  forAll((draw) => {
    const base = numbered(draw);
    const { array, model } = someView(draw, base);
    fc.pre(array.rank > 0 && array.size > 0);
    const axis = draw(fc.nat(array.rank - 1));
    const size = model.shape[axis];
    const list = draw(fc.array(fc.integer({ min: -size, max: size - 1 }), { maxLength: 5 }));
    const entries = model.shape.map(range).with(
      axis,
      list.map((at) => range(size).at(at)),
    );
    const indices = [...range(axis).map(() => nd.all), list];
    const selected = taken(model, entries);
    expectModel(array.get(...indices), selected);
    expectAssigns(base, selected, (values) => array.set(indices, values));
  });
});

test("a mask reads and assigns in row-major order", () => {
  forAll((draw) => {
    const base = numbered(draw);
    const { array, model } = someView(draw, base);
    const divisor = draw(fc.integer({ min: 1, max: 4 }));
    const mask = array.mod(divisor).eq(0);
    const values = model.values.filter((value) => value % divisor === 0);
    const selected = { shape: [values.length], values };
    expectModel(array.get(mask), selected);
    expectAssigns(base, selected, (fresh) => array.set([mask], fresh));
  });
});

test("an overlapping update reads everything before it writes", () => {
  forAll((draw) => {
    const base = numbered(draw);
    const target = someView(draw, base);
    const source = flip(draw, target);
    const adds = draw(fc.boolean());
    const values = [...base.model.values];
    for (const [turn, position] of target.model.values.entries()) {
      values[position] = source.model.values[turn] + (adds ? position : 0);
    }
    target.array[adds ? "addInPlace" : "assign"](source.array);
    expectModel(base.array, { ...base.model, values });
  });
});
