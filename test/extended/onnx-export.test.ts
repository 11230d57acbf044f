import { execFileSync } from "node:child_process";
import { beforeAll, expect, test } from "vitest";
import { packagePath } from "../../src/support/package-root.js";
import { graphCases } from "./onnx-export/graph-cases.js";
import { modelCases } from "./onnx-export/model-cases.js";
import { policyCases } from "./onnx-export/policy-cases.js";
import { tableCases } from "./onnx-export/table-cases.js";
import { FIRST_INSTALL_MILLISECONDS, pythonWith } from "./python.js";

const TOLERANCE = 1e-5;
const TRUTH = { True: 1, False: 0 };

const cases = [...graphCases, ...tableCases, ...modelCases, ...policyCases];
const prepared = new Map();
const answers = new Map();

beforeAll(async () => {
  for (const { title, prepare } of cases) {
    // A fault is kept for its own test to show.
    prepared.set(
      title,
      await Promise.resolve()
        .then(prepare)
        .catch((error) => error),
    );
  }
  const jobs = [...prepared.values()].filter(Array.isArray).flat();
  const python = await pythonWith("onnx");
  const input = JSON.stringify(jobs.map(({ file, feeds }) => ({ file, feeds })));
  const script = packagePath("test", "oracles", "onnx_runner.py");
  const output = execFileSync(python, [script], { input, maxBuffer: 2 ** 30 });
  for (const [index, answer] of JSON.parse(output.toString()).entries()) {
    answers.set(jobs[index], answer);
  }
}, FIRST_INSTALL_MILLISECONDS);

function agrees(actual, expected) {
  if (expected === undefined || typeof expected === "string") {
    return expected === undefined || actual === expected;
  }
  const difference = Math.abs((TRUTH[actual] ?? Number(actual)) - expected);
  return difference <= TOLERANCE * Math.max(1, Math.abs(expected));
}

function resultOf(title) {
  const result = prepared.get(title);
  if (result instanceof Error) {
    throw result;
  }
  return result;
}

test.each(cases.filter(({ refused }) => !refused))(
  "$title agrees under ONNX Runtime",
  ({ title }) => {
    const jobs = resultOf(title);
    expect(jobs.refused?.join()).toBeUndefined();
    expect(jobs).not.toHaveLength(0);
    for (const [index, job] of jobs.entries()) {
      const { error, outputs } = answers.get(job);
      expect(error, `job ${index}: ${error}`).toBeUndefined();
      expect(Object.keys(outputs)).toEqual(Object.keys(job.expected));
      for (const [name, expected] of Object.entries(job.expected)) {
        const { values } = outputs[name];
        expect(values).toHaveLength(expected.length);
        const wrong = values.findIndex((value, at) => !agrees(value, expected[at]));
        expect(wrong, `job ${index}, ${name}: ${values[wrong]} for ${expected[wrong]}`).toBe(-1);
      }
    }
  },
);

test.each(cases.filter(({ refused }) => refused))(
  "$title is refused by name",
  ({ title, refused }) => {
    expect(resultOf(title).refused?.join()).toMatch(refused);
  },
);
