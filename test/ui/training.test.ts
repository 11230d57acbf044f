import { PassThrough } from "node:stream";
import { expect, test } from "vitest";
import { drawCurve } from "../../src/ui/layout/curve.js";
import { paint } from "../../src/ui/paint.js";
import { plainTrainingDisplay } from "../../src/ui/plain-training.js";

function curve(values: number[]) {
  const lines = drawCurve(
    { series: [{ name: "loss", tone: "primary", values }] },
    { width: 18, height: 2 },
  );
  return lines.map((line) => paint(line, null));
}

test("a falling loss runs from the top left to the bottom right", () => {
  const [top, bottom, axis, legend] = curve([3, 2, 1]);
  expect(top).toMatch(/^3\.0000 ┤[⠁-⣿]+ +$/);
  expect(bottom).toMatch(/^1\.0000 ┤ +[⠁-⣿]+$/);
  expect(axis).toMatch(/epoch 3$/);
  expect(legend).toBe("● loss 1.0000");
});

test.each([[[1]], [[2, 2]], [[1, 2, Number.NaN]]])("draws the losses %j", (values) => {
  expect(curve(values).join("")).toMatch(/[⠁-⣿]/);
});

test("plain progress is a line every two seconds, with the time left", () => {
  const stream = new PassThrough({ encoding: "utf8" });
  const display = plainTrainingDisplay(stream);
  for (let step = 1; step <= 5; step += 1) {
    const counts = { epoch: step, epochs: 10, step, steps: 10 };
    display.update({ ...counts, seconds: step, samplesPerSecond: 1200, loss: 0.5, history: [] });
  }
  expect(stream.read()).toBe(
    "epoch 2/10, loss 0.5000, 1,200 samples/s, 8.0 s left\n" +
      "epoch 4/10, loss 0.5000, 1,200 samples/s, 6.0 s left\n",
  );
});

test("an agent's progress has its returns, epsilon and loss", () => {
  const stream = new PassThrough({ encoding: "utf8" });
  const figures = { loss: 0.5, epsilon: 0.1 };
  const play = { episodes: 9, trainingReturn: 20, figures, checks: [{ meanReturn: 30 }] };
  const pace = { step: 100, steps: 200, seconds: 2, samplesPerSecond: 50 };
  plainTrainingDisplay(stream).update({ ...pace, history: [], play });
  expect(stream.read()).toBe(
    "step 100/200, return 20.00, last check 30.00, epsilon 0.1000, loss 0.5000, 50 steps/s, 2.0 s left\n",
  );
});
