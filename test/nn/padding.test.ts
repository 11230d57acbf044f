import { describe, expect, test } from "vitest";
import { expectClose } from "../registry/numeric.js";
import { padded, runner, sequenceNetwork, wave } from "./sequence-harness.js";
import { forSequences, NEED_ONE_LENGTH, networkAround, usesOf } from "./sequence-uses.js";

const DRAWS_AT_RANDOM = /dropout|noise|variational/i;
const LENGTHS = [2, 5, 19];
const SERIES = LENGTHS.map((length) => wave(2 * length, length));
const LABELS = [2, 0, 1];

const runOn = (run, members, time, padding) =>
  run(
    members.map((member) => LENGTHS[member]),
    time,
    {
      input: padded(
        members.map((member) => SERIES[member]),
        2,
        time,
        padding,
      ),
      labels: members.map((member) => LABELS[member]),
    },
  );

describe.each(forSequences)("$name", ({ name }) => {
  const uses = usesOf(name);

  test.each(uses.map((use) => [use]))("%j predicts the same bits however it is padded", (use) => {
    const run = runner(networkAround(use), false);
    const each = LENGTHS.flatMap((length, member) => runOn(run, [member], length, 0).prediction);
    expect(new Set(each).size).toBe(9);
    expect(runOn(run, [0, 1, 2], 19, 0).prediction).toEqual(each);
    expect(runOn(run, [0, 1, 2], 20, 99).prediction).toEqual(each);
    expect(runOn(run, [0, 1, 2], 77, Number.NaN).prediction).toEqual(each);
    expect(runOn(run, [1, 0], 6, 99).prediction.slice(3)).toEqual(each.slice(0, 3));
  });

  test("padding counts in no loss, gradient or statistic", () => {
    const run = runner(networkAround(uses[0]), true);
    const plain = runOn(run, [0, 1, 2], 19, 0);
    expect(plain.slopesAndStates.every(Number.isFinite)).toBe(true);
    expect(runOn(run, [0, 1, 2], 19, 99)).toEqual(plain);
    expect(runOn(run, [0, 1, 2], 19, Number.NaN)).toEqual(plain);
    // A draw follows a value's position in the padded batch, which only the first series keeps.
    const members = DRAWS_AT_RANDOM.test(name) ? [1] : [0, 1, 2];
    const [short, long] = [19, 40].map((time) => runOn(run, members, time, 99));
    expect(long.loss).toBeCloseTo(short.loss, 5);
    expectClose(long.slopesAndStates, short.slopesAndStates, 1e-5, "slopes and states");
  });
});

test("padding of 99 changes nothing after a convolution, pooling and an LSTM", () => {
  const network = sequenceNetwork([
    { conv1d: { filters: 3, kernel: 3, padding: "same" } },
    { maxPool1d: { size: 2, padding: "same" } },
    { lstm: { units: 4 } },
    "lastStep",
  ]);
  const run = runner(network, false);
  const batch = runOn(run, [0, 1], 5, 0);
  expect(runOn(run, [0, 1], 5, 99)).toEqual(batch);
  expect(runOn(run, [0], 2, 0).prediction).toEqual(batch.prediction.slice(0, 3));
});

test.each(NEED_ONE_LENGTH)("%s takes series of one length only", (name) => {
  const [use] = usesOf(name);
  expect(() => networkAround(use)).toThrow(
    expect.objectContaining({ code: "needs-fixed-length", path: ["network", "layers", 1, name] }),
  );
  const network = networkAround(use, { sequence: { equalLength: 5 } });
  expect(network.fixedLength).toBe(5);
  expect(network.layers[1].outputShape).toEqual(["batch", 10]);
});

test("series that happen to have one length leave the network free to take others", () => {
  expect(networkAround(["lastStep"], { sequence: { equalLength: 5 } }).fixedLength).toBeUndefined();
});
