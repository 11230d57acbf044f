import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { evaluate } from "../../src/compiler/evaluate.js";
import { fitAnchors } from "../../src/data/boxes/anchors.js";
import { Framing } from "../../src/data/boxes/framing.js";
import { suppress } from "../../src/data/boxes/suppression.js";
import { BoxScores } from "../../src/metrics/detection.js";
import { allPositions, measureAll } from "../../src/metrics/outcomes.js";
import { augment } from "../../src/nn/augmentations/index.js";
import { moveObjects, objectsOf } from "../../src/nn/detection/boxes.js";
import { yoloLoss } from "../../src/nn/detection/loss.js";
import { gradients } from "../../src/ops/gradients.js";
import { borrow, constant } from "../../src/ops/leaves.js";
import { random, randomKey } from "../../src/ops/random.js";
import { sum } from "../../src/ops/reductions.js";
import { range } from "../../src/support/lists.js";
import { packagePath } from "../../src/support/package-root.js";

const golden = JSON.parse(readFileSync(packagePath("test", "fixtures", "detection.json"), "utf8"));
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

describe("mAP", () => {
  function outcomesOf(scenes) {
    const scores = new BoxScores(golden.classes);
    for (const { marked, found } of scenes) {
      scores.add(marked, found);
    }
    return scores.outcomes();
  }

  test.each(Object.entries(golden.figures))("%s is that of pycocotools", (name, value) => {
    expect(measureAll(outcomesOf(golden.scenes))[name]).toBeCloseTo(value, 12);
  });

  test("an image that counts twice is as two images", () => {
    // Copies of boxes with equal scores would rank in another order.
    const scenes = golden.scenes.map(({ marked, found }, image) => ({
      marked,
      found: found.map((box, index) => ({
        ...box,
        score: box.score + 1e-4 * image + 1e-6 * index,
      })),
    }));
    const counts = Uint8Array.from(scenes, (_, image) => image % 3);
    const copies = scenes.flatMap((scene, image) => Array(counts[image]).fill(scene));
    const weighted = outcomesOf(scenes).measureOn(allPositions(scenes.length))(counts);
    expect(weighted).toEqual(Object.values(measureAll(outcomesOf(copies))));
  });
});

test("the loss and its gradient are those of a plain PyTorch version", () => {
  const { grid, objects, raw: values, losses, gradient } = golden.loss;
  const raw = borrow({ data: Float32Array.from(values), dtype: "float32", shape: [3, 12, 7] });
  const loss = yoloLoss(raw, objectsOf(constant(objects.flat(2), [3, 10])), grid);
  const [actual, slopes] = evaluate([loss, ...gradients(sum(loss), [raw])]);
  expect([...actual.data]).toEqual(near(losses, 4));
  expect([...slopes.data]).toEqual(near(gradient, 4));
});

describe("boxes move with the pixels", () => {
  const [count, height, width] = [12, 40, 60];
  const [left, top, right, bottom] = [18, 12, 30, 22];
  const pixels = Float32Array.from({ length: count * height * width }, (_, index) => {
    const [x, y] = [index % width, Math.floor(index / width) % height];
    return x >= left && x < right && y >= top && y < bottom ? 255 : 0;
  });

  function augmented(steps) {
    const label = [left / width, top / height, right / width, bottom / height, 0];
    let objects = objectsOf(constant(Array(count).fill(label).flat(), [count, 5]));
    const draw = (purpose, distribution, shape) =>
      random(randomKey(1, 0), { distribution, purpose, shape, dtype: "float32" });
    const images = borrow({ data: pixels, dtype: "float32", shape: [count, height, width, 1] });
    const result = augment(images, steps, { training: true, random: draw }, (maps) => {
      objects = moveObjects(objects, maps, { width, height });
    });
    const edges = [objects.left, objects.top, objects.right, objects.bottom];
    return evaluate([result, objects.classes, ...edges]).map(({ data }) => data);
  }

  test.each([
    [["flip"]],
    [["rotate"]],
    [["warp"]],
    [[{ crop: { minArea: 0.7 } }]],
    [["shift", { flip: { direction: "vertical" } }, { scale: { min: 0.6, max: 1.4 } }]],
  ])("through %j", (steps) => {
    const [images, , ...edges] = augmented(steps);
    for (const image of range(count)) {
      const lit = range(height * width).filter((at) => images[image * height * width + at] > 100);
      const [xs, ys] = [lit.map((at) => at % width), lit.map((at) => Math.floor(at / width))];
      const seen = [Math.min(...xs), Math.min(...ys), Math.max(...xs) + 1, Math.max(...ys) + 1];
      const gaps = edges.map(
        (edge, side) => edge[image] * (side % 2 ? height : width) - seen[side],
      );
      expect(Math.max(...gaps.map(Math.abs))).toBeLessThan(1.2);
    }
  });

  test("an object that leaves the image no longer counts", () => {
    const [images, classes] = augmented([{ shift: { horizontal: 1, vertical: 0 } }]);
    const isGone = (image) =>
      images.subarray(image * height * width, (image + 1) * height * width).every((lit) => !lit);
    expect(new Set(classes.filter((_, image) => isGone(image)))).toEqual(new Set([-1]));
    expect([...classes]).toContain(0);
  });
});

test("k-means finds the shapes that boxes cluster around, and no more than there are", () => {
  const around = (width, height) => [-0.01, 0, 0.01].map((off) => [width + off, height - off]);
  const shapes = [...around(0.6, 0.2), ...around(0.1, 0.1), ...around(0.2, 0.7)];
  expect(fitAnchors(shapes, 3).flat()).toEqual(near([0.1, 0.1, 0.6, 0.2, 0.2, 0.7], 9));
  expect(fitAnchors([[0.5, 0.25]], 4)).toEqual([[0.5, 0.25]]);
});

test("suppression drops a box only for a kept, better one of its own class", () => {
  const box = (left, score, label = "a") => ({
    left,
    top: 0,
    right: left + 9,
    bottom: 9,
    score,
    label,
  });
  const boxes = [box(4, 0.7), box(2, 0.8), box(0, 0.9), box(0, 0.6, "b")];
  const scoresOf = (maxBoxes) =>
    suppress(boxes, { maxOverlap: 0.5, maxBoxes }).map(({ score }) => score);
  expect([scoresOf(9), scoresOf(1)]).toEqual([[0.9, 0.7, 0.6], [0.9]]);
});

test("a padded picture's boxes go to the network's image and back", () => {
  const layout = { width: 40, height: 40, channels: 3, fit: "pad" };
  const framing = new Framing({ width: 200, height: 100 }, layout);
  const box = { left: 50, top: 0, right: 200, bottom: 50 };
  expect(framing.toShares(box)).toEqual({ left: 0.25, top: 0.25, right: 1, bottom: 0.5 });
  expect(framing.toPixels({ left: 0.25, top: 0.1, right: 1.2, bottom: 0.5 })).toEqual(box);
});
