import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { unzipSync, zipSync } from "fflate";
import { afterAll, describe, expect, test } from "vitest";
import { NDArray } from "../../src/ndarray/ndarray.js";
import { add, multiply } from "../../src/ops/arithmetic.js";
import { importNetwork, runImported } from "./run-imported.js";

const folder = mkdtempSync(join(tmpdir(), "lathe-keras-"));
afterAll(() => rmSync(folder, { recursive: true }));

const archives = ["models", "earlier"].map((name) =>
  unzipSync(readFileSync(new URL(`../fixtures/keras/${name}.zip`, import.meta.url))),
);
const files = Object.assign({}, ...archives);
const cases = archives.flatMap((archive) =>
  JSON.parse(Buffer.from(archive["cases.json"]).toString()),
);

function write(name, bytes = files[name]) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

function open(file, options = {}) {
  const candidates = [".weights.h5", "_weights.h5"].map((end) => file.replace(/\.json$/, end));
  const weights = file.endsWith(".json")
    ? write(candidates.find((name) => files[name]))
    : undefined;
  return importNetwork(write(file), { weights, ...options });
}

function caseNamed(name) {
  return cases.find((each) => each.name === name);
}

function run(network, { inputs }) {
  const feeds = [...network.inputs].map(([name, { tensor }], index) => {
    const { shape, values } = inputs[index];
    const data = tensor.dtype === "int32" ? Int32Array.from(values) : Float32Array.from(values);
    return [name, new NDArray({ data, shape, dtype: tensor.dtype })];
  });
  return Object.values(runImported(network, Object.fromEntries(feeds)));
}

function expectAgreement(network, recorded) {
  const actual = run(network, recorded);
  expect(actual.map(({ shape }) => shape)).toEqual(recorded.outputs.map(({ shape }) => shape));
  for (const [index, { values }] of recorded.outputs.entries()) {
    const errors = values.map((value, at) => Math.abs(value - actual[index].data[at]));
    expect(Math.max(...errors), `output ${index}`).toBeLessThan(1e-5);
  }
}

/** A copy of a .keras file whose config is changed. */
function edited(file, change) {
  const entries = unzipSync(files[file]);
  const json = JSON.parse(Buffer.from(entries["config.json"]).toString());
  change((type) => json.config.layers.find((layer) => layer.class_name === type), json);
  entries["config.json"] = Buffer.from(JSON.stringify(json));
  return write("edited.keras", zipSync(entries, { level: 0 }));
}

describe.each(cases.filter(({ name }) => name !== "custom"))("$name", (recorded) => {
  test.each(recorded.files)("%s gives Keras's outputs", async (file) => {
    expectAgreement(await open(file), recorded);
  });
});

describe("what differs between frameworks", () => {
  test.each([
    ["tfkeras", 0.8],
    ["keras3", 0.75],
  ])("hard_sigmoid at 1.5 in %s is %d", async (maker, expected) => {
    const name = `${maker}-hard_sigmoid`;
    const [output] = run(await open(`${name}.h5`), caseNamed(name));
    expect(output.data[0]).toBeCloseTo(expected, 6);
  });

  test.each(["flatten2d", "flatten1d", "gru", "nested"])(
    "%s is among the models compared with Keras 2 and 3",
    (name) => {
      for (const maker of ["tfkeras", "keras3"]) {
        expect(caseNamed(`${maker}-${name}`).files).not.toHaveLength(0);
      }
    },
  );

  test("same padding puts the odd cell last", async () => {
    const [output] = run(await open("keras3-same.h5"), caseNamed("keras3-same"));
    expect([...output.data]).toEqual([6, 7]);
  });
});

describe("what further training needs", () => {
  test.each(["keras3-mlp.keras", "keras3-mlp.h5", "tfkeras-mlp.keras", "tfkeras-mlp.h5"])(
    "%s keeps its loss, optimiser, dropout and statistics",
    async (file) => {
      const { training, weights, layers, notes } = await open(file);
      expect(training).toEqual({
        loss: "crossEntropy",
        optimizer: { adam: { learningRate: 0.25, beta1: 0.5, beta2: 0.999, epsilon: 1e-7 } },
      });
      expect(weights.get("norm.moving_variance").role).toBe("state");
      expect(layers.get("dropout").dropout).toBe(0.25);
      expect(notes).toEqual(['Further training does not apply "trainable=False".']);
    },
  );

  test("a shared layer has one set of weights", async () => {
    const { weights } = await open("keras3-several_inputs.keras");
    expect([...weights.keys()]).toEqual(["shared.kernel", "shared.bias"]);
  });

  test("an optimiser that Lathe lacks is named", async () => {
    const file = edited("keras3-mlp.keras", (_, json) => {
      json.compile_config.optimizer.class_name = "Lion";
    });
    const { training, notes } = await importNetwork(file);
    expect(training.optimizer).toBeUndefined();
    expect(notes[0]).toContain('"Lion"');
  });
});

describe("layers that Lathe lacks", () => {
  test.each(["keras3-lambda.h5", "tfkeras-lambda.h5"])("%s lists them all", async (file) => {
    await expect(open(file)).rejects.toThrow('Lambda ("twice"); Conv3D ("cube")');
  });

  test.each(["custom.keras", "custom.h5"])("%s needs a plugin", async (file) => {
    await expect(open(file)).rejects.toThrow(/Gain \("gain"\)/);
    const gain = ({ inputs, weights, config }) =>
      add(multiply(inputs[0], weights[0]), config.offset);
    const customLayer = (type) => (type === "Gain" ? gain : undefined);
    expectAgreement(await open(file, { customLayer }), caseNamed("custom"));
  });

  test.each([
    [{ stateful: true }, "GRU with stateful true"],
    [{ activation: "my_own" }, 'GRU with activation "my_own"'],
    [{ novelty: 3 }, "GRU with novelty 3"],
  ])("the option %j is refused", async (option, message) => {
    const file = edited("keras3-gru.keras", (find) => Object.assign(find("GRU").config, option));
    await expect(importNetwork(file)).rejects.toThrow(message);
  });

  test("a user's class is not taken for Keras's of the same name", async () => {
    const file = edited("keras3-mlp.keras", (find) =>
      Object.assign(find("Dense"), { module: null }),
    );
    await expect(importNetwork(file)).rejects.toThrow('Dense ("hidden")');
  });
});

describe("bad files", () => {
  const damaged = { code: "damaged-model", exitStatus: 2 };

  test.each(["keras3-mlp.keras", "tfkeras-mlp.h5", "keras3-mlp.json"])(
    "%s cut short",
    async (file) => {
      const half = write(`half-${file}`, files[file].subarray(0, files[file].length >> 1));
      await expect(importNetwork(half)).rejects.toMatchObject(damaged);
    },
  );

  test.each(["link", "storage", "virtual"])(
    "data in another file by %s is not read",
    async (way) => {
      write("other.h5");
      write("other.bin");
      await expect(open(`${way}.h5`)).rejects.toMatchObject(damaged);
    },
  );

  test.each([
    ["huge.h5", "claims more than the file can hold"],
    ["cycle.h5", "contain themselves"],
    ["tfkeras-mlp_weights.h5", "holds no model structure"],
  ])("%s is refused", async (file, message) => {
    await expect(open(file)).rejects.toThrow(message);
  });

  test("weights that contradict the config", async () => {
    const file = edited("keras3-mlp.keras", (find) =>
      Object.assign(find("Dense").config, { units: 9 }),
    );
    await expect(importNetwork(file)).rejects.toThrow(
      'the kernel of "hidden" has the shape [5, 4]',
    );
  });

  test("JSON without weights, or with another model's", async () => {
    const json = write("tfkeras-mlp.json");
    await expect(importNetwork(json)).rejects.toMatchObject({ code: "missing-weights" });
    const weights = write("tfkeras-nested_weights.h5");
    await expect(importNetwork(json, { weights })).rejects.toMatchObject(damaged);
  });
});
