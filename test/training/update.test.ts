import { describe, expect, test } from "vitest";
import { gradientNormalizations } from "../../src/nn/gradient-normalizations.js";
import { buildNetwork, networkOptions } from "../../src/nn/network.js";
import { schedules } from "../../src/nn/schedules/index.js";
import { updaters } from "../../src/nn/updaters/index.js";
import { trainingOptions } from "../../src/training/options.js";
import { compileTraining, gradientBuffer } from "../../src/training/training-program.js";
import { expectClose, readFixture } from "../registry/numeric.js";
import { updateBench } from "./update-bench.js";

const fixture = readFixture("updaters");
const sgdAt = (learningRate) => ({ sgd: { learningRate } });
const mapValues = (record, change) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
const nameOf = (choice) => Object.keys(choice)[0];

function planWith(schedule, optimizer = sgdAt(1)) {
  return updateBench({ optimizer, schedule }, { "a.weight": { values: [0] } }).plan;
}

function ratesOf(schedule, count, clock) {
  const table = planWith(schedule).factorTable(0, count, { history: [], ...clock });
  return table.map((descent) => -descent);
}

describe("schedules", () => {
  const byFormula = [
    { choices: [{ inverse: { decay: 1, power: 2 } }], rates: [1, 1 / 4, 1 / 9, 1 / 16] },
    {
      choices: [{ sigmoid: { midpoint: 1, steepness: Math.log(3) } }],
      rates: [0.75, 0.5, 0.25, 0.1],
    },
    { choices: [{ polynomial: { end: 0.2, length: 2 } }], rates: [1, 0.6, 0.2, 0.2] },
    { choices: [{ cosine: { end: 0.2, length: 2 } }], rates: [1, 0.6, 0.2, 0.2] },
    { choices: [{ oneCycle: { length: 1, end: 0.5 } }], rates: [1, 0.5, 0.5, 0.5] },
  ];
  const cases = [...fixture.schedules, ...byFormula];
  const per = (choices, unit) =>
    choices.map((choice) => mapValues(choice, (options) => ({ ...options, per: unit })));

  test("each has a case", () => {
    const tested = new Set(cases.flatMap(({ choices }) => choices.map(nameOf))).add("onPlateau");
    expect(tested).toEqual(new Set(schedules.names));
  });

  test.each(cases)(
    "$choices gives the expected rates, by step and by epoch",
    ({ choices, rates }) => {
      const { length } = rates;
      expectClose(
        ratesOf(per(choices, "step"), length, { stepsPerEpoch: 2, epochs: length / 2 }),
        rates,
        1e-7,
      );
      const twice = rates.flatMap((rate) => [rate, rate]);
      expectClose(
        ratesOf(per(choices, "epoch"), 2 * length, { stepsPerEpoch: 2, epochs: length }),
        twice,
        1e-7,
      );
    },
  );

  test.each([
    ["validation", (validationLoss) => ({ loss: 1, validationLoss })],
    ["training", (loss) => ({ loss })],
  ])("onPlateau follows the %s loss as PyTorch does", (_, recordOf) => {
    const { options, losses, rates } = fixture.plateau;
    const plan = planWith({ onPlateau: options });
    const found = rates.map((_, done) => {
      const history = losses.slice(0, done).map(recordOf);
      return -plan.factorTable(done, 1, { stepsPerEpoch: 1, epochs: 99, history })[0];
    });
    expectClose(found, rates, 1e-7);
  });

  test.each([
    ["step", false, false],
    ["cosine", false, true],
    [{ cosine: { length: 5 } }, false, false],
    [["warmUp", "onPlateau"], true, false],
  ])("%j says what it needs of the clock", (schedule, readsHistory, dependsOnLength) => {
    expect(planWith(schedule)).toMatchObject({ readsHistory, dependsOnLength });
  });

  test.each(updaters.names)("the table of %s is the same wherever it starts", (name) => {
    const clock = { stepsPerEpoch: 7, epochs: 50, history: [] };
    const whole = planWith(["warmUp", "cosine"], name).factorTable(0, 300, clock);
    for (const first of [3, 200]) {
      const rest = planWith(["warmUp", "cosine"], name).factorTable(first, 300 - first, clock);
      expect(rest).toEqual(whole.slice((first * whole.length) / 300));
    }
  });
});

describe("gradient normalizations", () => {
  const { gradients, cases } = fixture.normalizations;
  const zeros = mapValues(gradients, () => ({ values: [0, 0, 0, 0] }));
  // The penalty is zero at zero, but puts weights and biases in different groups.
  const benchFor = (choice) =>
    updateBench({ optimizer: sgdAt(1), l2: 1, gradientNormalization: choice }, zeros);

  test("each has a case", () => {
    expect(cases.map(({ choice }) => nameOf(choice))).toEqual(gradientNormalizations.names);
  });

  test.each(cases)("$choice agrees with PyTorch", ({ choice, result }) => {
    for (const [name, values] of Object.entries(benchFor(choice).step(gradients))) {
      expectClose(
        values.map((value) => -value),
        result[name],
        1e-5,
        name,
      );
    }
  });

  test.each(cases)(
    "$choice keeps zeros, and tames gradients whose squares overflow",
    ({ choice }) => {
      const weights = benchFor(choice).step({ "a.weight": [1e30, 0, 0, 0] });
      const limit = Object.values(choice).find((option) => typeof option === "number") ?? 1;
      expectClose(weights["a.weight"], [-limit, 0, 0, 0]);
      expectClose(weights["b.weight"], [0, 0, 0, 0], 0);
    },
  );
});

describe("settings", () => {
  const names = ["a.weight", "a.bias", "a.scale", "a.state", "b.weight", "b.bias"];
  const ones = Object.fromEntries(names.map((name) => [name, { values: [1] }]));
  const sgd = sgdAt(0.1);

  test.each([
    [{ optimizer: sgd, biasOptimizer: sgdAt(0.2) }, {}, [0.9, 0.8, 0.9, 1, 0.9, 0.8]],
    [
      { optimizer: sgd, biasOptimizer: sgdAt(0.2) },
      { optimizer: sgdAt(0.3) },
      [0.7, 0.7, 0.7, 1, 0.9, 0.8],
    ],
    [{ optimizer: sgd }, { biasOptimizer: sgdAt(0.4) }, [0.9, 0.6, 0.9, 1, 0.9, 0.9]],
    [{ optimizer: sgd, weightDecay: 2 }, { weightDecay: 1 }, [0.8, 0.9, 0.9, 1, 0.7, 0.9]],
    [{ optimizer: sgd, l1: 1, l2: 2 }, { l2: 0 }, [0.8, 0.9, 0.9, 1, 0.6, 0.9]],
    [{ optimizer: sgd, maxNorm: 0.5 }, { maxNorm: false }, [0.9, 0.9, 0.9, 1, 0.5, 0.9]],
    [
      { optimizer: sgd, weightDecay: 2, schedule: { warmUp: { start: 0.5 } } },
      { schedule: [] },
      [0.7, 0.9, 0.9, 1, 0.85, 0.95],
    ],
    [
      { optimizer: sgd, gradientNormalization: { clipByValue: 0.5 } },
      { gradientNormalization: false },
      [0.9, 0.9, 0.9, 1, 0.95, 0.95],
    ],
    [
      { optimizer: { adamW: { learningRate: 0.1, weightDecay: 2 } } },
      { weightDecay: 0 },
      [0.9, 0.9, 0.9, 1, 0.7, 0.9],
    ],
    [
      { optimizer: { adamW: { learningRate: 0.1, weightDecay: 2 } } },
      { optimizer: sgd },
      [0.9, 0.9, 0.9, 1, 0.7, 0.9],
    ],
  ])("%j, and in one layer %j", (training, layer, expected) => {
    const weights = updateBench(training, ones, { a: layer }).step(mapValues(ones, () => [1]));
    expectClose(Object.values(weights).flat(), expected, 1e-6);
  });

  test("maxNorm limits each unit's weights as PyTorch's renorm does", () => {
    const { weights: values, limit, result } = fixture.maxNorm;
    const bench = updateBench({ maxNorm: limit }, { "a.weight": { values, shape: [3, 4] } });
    expectClose(bench.step({})["a.weight"], result, 1e-6);
  });

  test.each(updaters.names)(
    "%s updates weights in one pass, and the rest in another",
    (optimizer) => {
      const decay = optimizer === "adamW" ? {} : { weightDecay: 0.1 };
      const training = {
        optimizer,
        ...decay,
        l1: 0.1,
        l2: 0.1,
        gradientNormalization: { clipByValue: 1 },
      };
      expect(updateBench(training, ones).passes).toBe(2);
    },
  );
});

describe("a network's training", () => {
  function compileWith(layers, training = {}) {
    const network = buildNetwork(networkOptions.parse({ layers }), {
      inputs: { input: { shape: [3] } },
      targets: { y: { kind: "values", size: 1 } },
    });
    return { network, ...compileTraining(network, trainingOptions.parse(training), 4) };
  }

  test("takes no gradient of running statistics", () => {
    const { network, program } = compileWith(["batchNorm"]);
    const buffers = program.buffers.map(({ name }) => name);
    const without = network.parameters.filter(
      ({ name }) => !buffers.includes(gradientBuffer(name)),
    );
    expect(without.map(({ role }) => role)).toEqual(["state", "state"]);
  });

  test.each([
    [[{ batchNorm: { l2: 1 } }], {}, "network.layers.0.batchNorm.l2"],
    [[{ prelu: { biasOptimizer: "sgd" } }], {}, "network.layers.0.prelu.biasOptimizer"],
    [
      [{ output: { optimizer: "adamW", weightDecay: 1 } }],
      {},
      "network.layers.0.output.weightDecay",
    ],
    [[], { optimizer: "adamW", weightDecay: 1 }, "training.weightDecay"],
    [[], { biasOptimizer: "adamW" }, "training.biasOptimizer"],
    [[{ output: { l2: 0 } }], { l2: 1 }, "training.l2"],
    [[{ output: { optimizer: "sgd" } }], { biasOptimizer: "adam" }, "training.biasOptimizer"],
    [[{ output: { optimizer: "sgd" } }], { optimizer: "rmsProp" }, "training.optimizer"],
  ])("with %j and %j refuses %s", (layers, training, key) => {
    const path = key.split(".").map((part) => (part === "0" ? 0 : part));
    expect(() => compileWith(layers, training)).toThrow(
      expect.objectContaining({ code: "dead-key", path }),
    );
  });
});
