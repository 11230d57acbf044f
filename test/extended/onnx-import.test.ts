import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { beforeAll, expect, test } from "vitest";
import { operators } from "../../src/interop/onnx/import/operators/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { scratchFolder } from "../interop/onnx/models.js";
import { importNetwork, runImported } from "../interop/run-imported.js";
import { runCase } from "./onnx-node-cases.js";
import { FIRST_INSTALL_MILLISECONDS, pythonWith } from "./python.js";

/** The refusals of listed operators that docs/import-onnx.md owns up to. */
const DOCUMENTED_LIMITS = [
  /^((u?int|b?float|complex)\d+|string) values$|^element type|^to = |^a sequence/,
  /^(dilations|kernel_shape) = "\d+,\d+,\d+"|^three or more spatial axes/,
  /^training.mode|^storage_order|^a use of its output|^no values to choose from/,
  /^a cache of keys|^qk_matmul_output_mode|^left_window_size|^softmax_precision/,
  /^antialias|^keep_aspect_ratio_policy|tf_crop_and_resize/,
];

const scratch = scratchFolder();
let python: string;

beforeAll(async () => {
  python = await pythonWith("onnx-import");
}, FIRST_INSTALL_MILLISECONDS);

async function oracle(script: string, ...args: string[]) {
  const path = packagePath("test", "oracles", script);
  return (await promisify(execFile)(python, [path, ...args], { maxBuffer: 2 ** 24 })).stdout;
}

function isDocumented({ type, reason }) {
  return reason === undefined
    ? !operators.has(type)
    : DOCUMENTED_LIMITS.some((limit) => limit.test(reason));
}

test("each of ONNX's node tests passes or is refused, as the docs say", {
  timeout: 600_000,
}, async () => {
  await oracle("onnx_node_cases.py", scratch(""));
  const outcomes = [];
  for (const name of JSON.parse(readFileSync(scratch("cases.json"), "utf8"))) {
    outcomes.push({ name, ...(await runCase(scratch(name))) });
  }
  expect(outcomes.filter(({ fault }) => fault !== undefined)).toEqual([]);

  const ofListed = outcomes.filter(({ operator }) => operators.has(operator));
  expect(ofListed.filter(({ refused }) => refused && !refused.some(isDocumented))).toEqual([]);
  const passed = outcomes.filter(({ refused }) => refused === undefined);
  const proven = new Set(passed.map(({ operator }) => operator));
  expect([...operators.keys()].filter((name) => !proven.has(name))).toEqual([]);

  const counts = [outcomes.length, passed.length, outcomes.length - passed.length];
  const [all, passing, refused] = counts.map((count) => count.toLocaleString("en"));
  const page = readFileSync(packagePath("docs", "import-onnx.md"), "utf8").replaceAll("\n", " ");
  expect(page).toContain(`${all} node tests, ${passing} pass and ${refused} are refused`);
});

test("all-MiniLM-L6-v2 agrees with ONNX Runtime", {
  timeout: FIRST_INSTALL_MILLISECONDS,
}, async () => {
  const { path, runs } = JSON.parse(await oracle("onnx_minilm.py"));
  const network = await importNetwork(path);
  for (const { feeds, shape, values } of runs) {
    const states = runImported(network, feeds).last_hidden_state;
    const actual = states.toTypedArray();
    expect(states.shape).toEqual(shape);
    expect(Math.max(...values.map((value, at) => Math.abs(value - actual[at])))).toBeLessThan(1e-4);
  }
});
