import { afterEach, describe, expect, test, vi } from "vitest";
import { engineInfo } from "../../src/engine/addon.js";
import { fixedCount } from "../../src/graph/shape.js";
import { augment, augmentationOptions, augmentations } from "../../src/nn/augmentations/index.js";
import { borrow, constant } from "../../src/ops/leaves.js";
import { random, randomKey } from "../../src/ops/random.js";
import { evaluateOn, readFixture } from "../registry/numeric.js";

const goldens = readFixture("augmentations");

/** A second value for each option. */
const CHANGES = {
  flip: { direction: "vertical" },
  rotate: { degrees: 40 },
  scale: { min: 0.5, max: 2 },
  shift: { horizontal: 0.3, vertical: 0.3 },
  crop: { minArea: 0.2, stretch: 2 },
  warp: { amount: 0.2 },
  colorJitter: { brightness: 0.5, contrast: 0.5, saturation: 0.5, hue: 30 },
};

/** One picture, repeated. */
function pictures(shape) {
  const size = fixedCount(shape.slice(1));
  const data = new Float32Array(fixedCount(shape)).map((_, at) => (at % size) ** 2 % 251);
  return { data, shape, dtype: "float32" };
}

function run(steps, images, { seed = 1, step = 0, threads = 1 } = {}) {
  const key = randomKey(seed, step);
  const scope = {
    training: true,
    random: (purpose, distribution, shape) =>
      random(key, { distribution, purpose, shape, dtype: "float32" }),
  };
  const result = augment(borrow(images), augmentationOptions.parse(steps), scope);
  return Buffer.from(new Float32Array(evaluateOn(threads, [result])[0]).buffer);
}

function unchangedShare(result, { data, shape }) {
  const size = data.byteLength / shape[0];
  const original = Buffer.from(data.buffer, 0, size);
  const rows = Array.from({ length: shape[0] }, (_, row) =>
    result.subarray(row * size, (row + 1) * size),
  );
  return rows.filter((row) => row.equals(original)).length / shape[0];
}

afterEach(() => vi.unstubAllEnvs());

test.each(goldens)("$steps gives what its peer gives", ({ steps, input, draws, output }) => {
  const scope = { training: true, random: (name, _, shape) => constant(draws[name], shape) };
  const result = augment(
    constant(input.values, input.shape),
    augmentationOptions.parse(steps),
    scope,
  );
  expect(result.shape).toEqual(output.shape);
  const errors = evaluateOn(1, [result])[0].map((value, at) => Math.abs(value - output.values[at]));
  // Of 255. The shares in torchvision's grey add up to 0.9999.
  expect(Math.max(...errors)).toBeLessThan(0.05);
});

describe.each(augmentations.entries)("$name", ({ name, options }) => {
  const images = pictures([16, 7, 6, 3]);
  const changes = { ...CHANGES[name], probability: 0.2 };

  test("has a golden case, and a change for each option", () => {
    expect(goldens.some(({ steps }) => steps.length === 1 && name in steps[0])).toBe(true);
    expect(Object.keys(changes).sort()).toEqual(Object.keys(options.shape).sort());
  });

  test("each option has an effect", () => {
    const usual = run([name], images);
    for (const [key, value] of Object.entries(changes)) {
      expect(run([{ [name]: { [key]: value } }], images).equals(usual), key).toBe(false);
    }
  });

  test("changes the share of images that its probability says", () => {
    const many = pictures([1000, 5, 5, 1]);
    const shareAt = (probability) => unchangedShare(run([{ [name]: { probability } }], many), many);
    expect(shareAt(0.3)).toBeCloseTo(0.7, 1);
    expect(shareAt(1)).toBe(0);
  });

  test("follows from the seed and the step", () => {
    const first = run([name], images);
    const settings = [{}, { seed: 2 }, { step: 1 }];
    const repeats = settings.map((setting) => run([name], images, setting).equals(first));
    expect(repeats).toEqual([true, false, false]);
  });

  test("is off outside training", () => {
    const given = borrow(images);
    expect(augment(given, [name], { training: false })).toBe(given);
  });
});

test("all steps together give the same bits on any threads and instruction set", () => {
  const steps = augmentations.names.map((name) => ({ [name]: CHANGES[name] }));
  const images = pictures([19, 37, 70, 3]);
  const first = run(steps, images);
  for (const isa of engineInfo().availableIsas) {
    vi.stubEnv("LATHE_ISA", isa);
    expect(run(steps, images, { threads: 3 }).equals(first), isa).toBe(true);
  }
});

test("a step that stands twice draws twice", () => {
  const images = pictures([1000, 3, 3, 1]);
  expect(unchangedShare(run(["flip", "flip"], images), images)).toBeCloseTo(0.5, 1);
});

test.each([
  [{ scale: { min: 1.5 } }, "min is above max"],
  [{ scale: { min: 1, max: 1 } }, "changes nothing"],
  [{ shift: { horizontal: 0, vertical: 0 } }, "changes nothing"],
  [{ crop: { minArea: 1, stretch: 1 } }, "changes nothing"],
  [{ colorJitter: { brightness: 0, contrast: 0 } }, "changes nothing"],
])("%j is refused", (step, message) => {
  expect(() => augmentationOptions.parse([step])).toThrow(message);
});

test("a change of hue is refused for grey images, at its place", () => {
  expect(() => run(["flip", { colorJitter: { hue: 9 } }], pictures([1, 2, 2, 1]))).toThrow(
    expect.objectContaining({ code: "no-color", path: ["augment", 1, "colorJitter", "hue"] }),
  );
});
