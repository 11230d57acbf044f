import { execFile } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { unzipSync } from "fflate";
import { beforeAll, describe, expect, test } from "vitest";
import { publicData } from "../../bench/public-data.js";
import {
  decodeArray,
  describeArray,
  loadArray,
  loadDataSet,
  saveArray,
  saveDataSet,
} from "../../src/ndarray/files/index.js";
import { range } from "../../src/support/lists.js";
import { packagePath } from "../../src/support/package-root.js";
import {
  arrayOf,
  contents,
  counting,
  maskedDataSet,
  nd4jFiles,
  temporaryFolder,
} from "../ndarray/files/helpers.js";

const run = promisify(execFile);
const FIRST_INSTALL_MILLISECONDS = 600_000;

const ND4J_TYPES = {
  bool: "BOOL",
  uint8: "UBYTE",
  int32: "INT",
  int64: "LONG",
  float32: "FLOAT",
  float64: "DOUBLE",
};

const SAMPLES = Object.entries({
  ...Object.fromEntries(Object.keys(ND4J_TYPES).map((dtype) => [dtype, counting(dtype, [2, 3])])),
  empty: counting("float32", [0, 3]),
  cube: counting("float32", [2, 3, 4]),
  scalar: arrayOf("float32", [], [2.5]),
  vector: arrayOf("float64", [3], [-1.5, 0.1, 1e300]),
  large: arrayOf("int64", [2], [-(2n ** 63n), 2n ** 53n + 1n]),
});

function parseValues(dtype, texts) {
  return texts.map((text) => (dtype === "int64" ? BigInt(text) : Number(text)));
}

describe("published files", () => {
  test("0 to 11 in each of NumPy's types", async () => {
    const names = readdirSync(publicData("models", "npy"));
    expect(names).toHaveLength(11);
    for (const name of names) {
      const { shape, values } = contents(await loadArray(publicData("models", "npy", name)));
      expect({ name, shape, values: values.map(Number) }).toEqual({
        name,
        shape: [3, 4],
        values: range(12),
      });
    }
  });

  test.each([
    ["javacpp", "float64", [2, 3, 4, 5], 120],
    ["longshape_float", "float32", [1, 5], 5],
    ["longshape_double", "float64", [1, 5], 5],
  ])("ND4J's older layout %s", async (name, dtype, shape, count) => {
    const file = publicData("models", "nd4j", `NDArray_${name}.bin`);
    // One file was filled by linspace, and holds values such as 6.000000000000001.
    const values = range(count).map((index) => expect.closeTo(index + 1, 10));
    expect(contents(await loadArray(file))).toEqual({ dtype, shape, values });
    expect(await describeArray(file)).toEqual({ format: "nd4j", dtype, shape });
  });

  test("the weights in Deeplearning4j's model zips", () => {
    const zips = readdirSync(publicData("models"), { recursive: true }).filter((name) =>
      name.endsWith(".zip"),
    );
    const filter = ({ name, originalSize }) => name === "coefficients.bin" && originalSize > 0;
    const entries = zips.flatMap((name) =>
      Object.values(unzipSync(readFileSync(publicData("models", name)), { filter })),
    );
    expect(entries.length).toBeGreaterThan(0);
    for (const entry of entries) {
      const { data, shape } = decodeArray(entry);
      expect(shape).toEqual([1, data.length]);
      expect(data.every(Number.isFinite)).toBe(true);
    }
  });

  test("a batch of MNIST as an ND4J DataSet", async () => {
    const dataSet = await loadDataSet(publicData("models", "nd4j", "mnist-train-0.bin"));
    const features = contents(dataSet.features);
    const labels = contents(dataSet.labels);
    expect([features.shape, labels.shape]).toEqual([
      [64, 784],
      [64, 10],
    ]);
    expect([Math.min(...features.values), Math.max(...features.values)]).toEqual([0, 1]);
    for (const row of range(64)) {
      const oneHot = labels.values.slice(row * 10, row * 10 + 10);
      expect(oneHot.filter((value) => value !== 0)).toEqual([1]);
    }
  });
});

describe("ND4J reads what Lathe writes", () => {
  const folder = temporaryFolder();
  const forms = Object.entries({
    stream: { format: "nd4j" },
    serde: { format: "nd4j-serde" },
    "gzip.stream": { format: "nd4j", compress: true },
    "gzip.serde": { format: "nd4j-serde", compress: true },
  });
  // ND4J's reader garbles these, in its own files too. Each is listed with ND4J's file of it.
  const misread = new Map([
    ["bool.serde", "BOOL.serde"],
    ["large.serde", "large.serde"],
  ]);
  const exceptions = [...misread.keys(), "empty.serde"];
  const found = new Map();

  function parseDescription(text) {
    const [, typeName, sizes, values] = /^(\w+)\[(.*?)\](.*)$/.exec(text) ?? expect.fail(text);
    const dtype = Object.keys(ND4J_TYPES).find((key) => ND4J_TYPES[key] === typeName);
    const texts = values.split(" ").slice(1);
    return { dtype, shape: JSON.parse(`[${sizes}]`), values: parseValues(dtype, texts) };
  }

  beforeAll(async () => {
    for (const [name, array] of SAMPLES) {
      for (const [form, options] of forms) {
        await saveArray(join(folder, `${name}.${form}`), array, options);
      }
    }
    for (const golden of misread.values()) {
      writeFileSync(join(folder, `own.${golden}`), nd4jFiles[golden]);
    }
    await saveDataSet(join(folder, "masked.dataset"), maskedDataSet(), { format: "nd4j-dataset" });
    const { stdout } = await run(packagePath("test", "oracles", "nd4j", "run.sh"), [
      "read",
      folder,
    ]);
    for (const line of stdout.trim().split("\n")) {
      found.set(...line.split("\t"));
    }
  }, FIRST_INSTALL_MILLISECONDS);

  describe.each(forms)("%s", (form) => {
    const readable = SAMPLES.filter(([name]) => !exceptions.includes(`${name}.${form}`));
    test.each(readable)("%s", (name, array) => {
      expect(parseDescription(found.get(`${name}.${form}`))).toEqual(contents(array));
    });
  });

  test.each([...misread])("%s is read just as ND4J's own file is", (name, golden) => {
    expect(parseDescription(found.get(name))).toEqual(parseDescription(found.get(`own.${golden}`)));
  });

  test("ND4J takes no uncompressed buffer without elements, as the docs say", () => {
    expect(found.get("empty.serde")).toMatch(/Length must be >= 1/);
  });

  test("a data set", () => {
    const parts = found.get("masked.dataset").split(" | ").map(parseDescription);
    expect(parts).toEqual(Object.values(maskedDataSet()).map(contents));
  });
});

describe("NumPy and safetensors read what Lathe writes", () => {
  const folder = temporaryFolder();
  const forms = Object.entries({
    npy: {},
    npz: {},
    "deflated.npz": { compress: true },
    safetensors: {},
  });
  const matrix = arrayOf("float64", [2, 2], [0.1, -1e300, 2 ** 60, 5e-324]);
  let found = {};

  function readBack(file) {
    const [{ dtype, shape, values }] = Object.values(found[file]);
    return { dtype, shape, values: parseValues(dtype, values) };
  }

  beforeAll(async () => {
    for (const [name, array] of SAMPLES) {
      for (const [form, options] of forms) {
        await saveArray(join(folder, `${name}.${form}`), array, options);
      }
    }
    await saveArray(join(folder, "matrix.csv"), matrix);
    const { stdout } = await run(packagePath("test", "oracles", "numpy-reader.sh"), [folder]);
    found = JSON.parse(stdout);
  }, FIRST_INSTALL_MILLISECONDS);

  describe.each(forms)("%s", (form) => {
    test.each(SAMPLES)("%s", (name, array) => {
      expect(readBack(`${name}.${form}`)).toEqual(contents(array));
    });
  });

  test("CSV", () => {
    expect(readBack("matrix.csv")).toEqual(contents(matrix));
  });
});
