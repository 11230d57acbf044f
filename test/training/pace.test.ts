import { expect, test } from "vitest";
import { schedules } from "../../src/nn/schedules/index.js";
import { Pace } from "../../src/training/pace.js";

function cosineUnder(pace, given = {}) {
  const { entry, options } = schedules.resolve({ cosine: { per: "step", ...given } });
  const clock = { stepsPerEpoch: 100, epochs: 10, history: [], placeOf: pace?.placeOf };
  return entry.curve(options, clock);
}

test("a run that starts slowly but stays ahead of the clock keeps its rates", () => {
  const pace = new Pace(0, 1000);
  pace.keepUp(0, 0.05);
  pace.keepUp(600, 0.5);
  expect(pace.hasHurried).toBe(false);
  expect(cosineUnder(pace)(600)).toBe(cosineUnder()(600));
});

test("a late run's rate falls with the time, and earlier steps keep theirs for a replay", () => {
  const pace = new Pace(0, 1000);
  pace.keepUp(50, 0.55);
  pace.keepUp(99, 0.99);
  const rate = cosineUnder(pace);
  expect(rate(49)).toBe(cosineUnder()(49));
  expect(rate(50)).toBeCloseTo(0.5, 1);
  expect(rate(99)).toBeLessThan(0.001);
  expect(cosineUnder(pace, { length: 1000 })(99)).toBe(cosineUnder()(99));
});
