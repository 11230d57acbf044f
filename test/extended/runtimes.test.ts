import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { beforeAll, expect, test } from "vitest";
import { exportModel, loadArray, NDArray, saveArray, train } from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { wave } from "../interop/small-networks.js";
import { csv, linesOf, predictText, recordsOf, workspace } from "../workflows/harness.js";
import { FIRST_INSTALL_MILLISECONDS, pythonWith } from "./python.js";

const run = promisify(execFile);
const { folder, path, write } = workspace();
const ROWS = 300;
const [onnx, features, wide] = ["network.onnx", "features.npy", "wide.npy"].map(path);
let expected: number[];

beforeAll(async () => {
  const data = wave(3 * ROWS, 0.37);
  const array = new NDArray({ data, shape: [ROWS, 3], dtype: "float32" });
  await saveArray(features, array);
  await saveArray(wide, array.reshape([ROWS / 2, 6]));
  const rows = array.toArray();
  const text = csv(
    "a,b,c,y",
    linesOf(ROWS, (row) => `${rows[row]},${rows[row][0] > 0 ? "up" : "down"}`),
  );
  const { model } = await train({
    source: write("data.csv", text),
    target: "y",
    set: [
      "normalizer=none",
      "network.layers=[{dense: {units: 8, activation: tanh}}]",
      "training.epochs=3",
    ],
    out: path("model.zip"),
  });
  await exportModel({ model, format: "onnx", networkOnly: true, out: onnx });
  const records = recordsOf((await predictText(model, text)).text);
  expected = records.flatMap((record) =>
    [record["probability[down]"], record["probability[up]"]].map(Number),
  );
});

/** Gives the outputs, or the error that `--json` prints. */
async function predictWith(runtime, [model, data, ...flags], { cwd = folder, python = "" }) {
  const out = path("out.npy");
  const command = [packagePath("bin", "run.js"), "predict", model, data, "--runtime", runtime];
  const options = { cwd, env: { ...process.env, LATHE_PYTHON: python } };
  try {
    await run(process.execPath, [...command, ...flags, "--out", out, "--json"], options);
    return await loadArray(out);
  } catch ({ code: status, stdout }) {
    return { status, ...JSON.parse(stdout).error };
  }
}

function expectPredictions(outputs) {
  expect(outputs).toMatchObject({ shape: [ROWS, 2] });
  const errors = expected.map((value, index) => Math.abs(value - outputs.data[index]));
  expect(Math.max(...errors)).toBeLessThan(1e-5);
}

/** A project that has the package, without the GPU libraries that its script would download. */
async function projectWithOnnxRuntime() {
  const cwd = packagePath(".venv", "onnxruntime-node");
  const stamp = join(cwd, "installed");
  if (!existsSync(stamp)) {
    mkdirSync(cwd, { recursive: true });
    writeFileSync(join(cwd, "package.json"), "{}");
    const env = { ...process.env, ONNXRUNTIME_NODE_INSTALL: "skip" };
    await run("npm", ["install", "--no-audit", "--no-fund", "onnxruntime-node"], { cwd, env });
    writeFileSync(stamp, "");
  }
  return cwd;
}

test(
  "ONNX Runtime gives what predict gives",
  async () => {
    const cwd = await projectWithOnnxRuntime();
    expectPredictions(await predictWith("onnxruntime", [onnx, features], { cwd }));

    const cut = write("cut.onnx", readFileSync(onnx).subarray(0, 200));
    expect(await predictWith("onnxruntime", [cut, features], { cwd })).toMatchObject({
      status: 2,
      code: "runtime-failed",
    });
    expect(await predictWith("onnxruntime", [onnx, features], {})).toMatchObject({
      status: 2,
      code: "missing-runtime",
    });
  },
  FIRST_INSTALL_MILLISECONDS,
);

test(
  "a library compiled by TVM gives what predict gives",
  async () => {
    const python = await pythonWith("tvm");
    const library = path("network.so");
    await run(python, [packagePath("test", "extended", "compile_with_tvm.py"), onnx, library]);
    expectPredictions(
      await predictWith("tvm", [library, features, "--batch-size", "128"], { python }),
    );

    expect(await predictWith("tvm", [library, wide], { python })).toMatchObject({
      status: 2,
      code: "runtime-failed",
    });
    expect(
      await predictWith("tvm", [library, features], { python: path("no-python") }),
    ).toMatchObject({ status: 2, code: "missing-runtime" });
    expect(await predictWith("lathe", [library, features], { python })).toMatchObject({
      status: 2,
      code: "damaged-model",
    });
  },
  FIRST_INSTALL_MILLISECONDS,
);
