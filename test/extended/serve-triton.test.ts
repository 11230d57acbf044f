import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { packagePath } from "../../src/support/package-root.js";
import { QUICK, started, written } from "../serve/helpers.js";
import { csv, linesOf, spread, workspace } from "../workflows/harness.js";
import { FIRST_INSTALL_MILLISECONDS, pythonWith } from "./python.js";

const { trainOn } = workspace();

test("tritonclient gets what predict writes, in binary and as JSON", {
  timeout: FIRST_INSTALL_MILLISECONDS,
}, async () => {
  const python = await pythonWith("tritonclient");
  const rows = linesOf(40, (row) => {
    return { a: spread(row, 37), count: row % 9, on: row % 4 === 0, town: ["Köln", "猫"][row % 2] };
  });
  const lines = rows.map((row, at) => [...Object.values(row), ["sí", "no", "x"][at % 3]].join());
  const text = csv("a,count,on,town,y", lines);
  const { model } = await trainOn(text, { set: QUICK });
  const expected = await written(model, text);
  const { url } = await started(model);

  const script = packagePath("test", "oracles", "triton_client.py");
  const { stdout } = await promisify(execFile)(python, [
    script,
    new URL(url).host,
    "m",
    JSON.stringify(rows),
  ]);
  const { answers, graph, ...others } = JSON.parse(stdout);
  const answer = {
    id: "7",
    labels: expected.map(({ prediction }) => prediction),
    probabilities: expected.map(({ probabilities }) =>
      Object.values(probabilities).map(Math.fround),
    ),
  };
  expect(answers).toEqual(linesOf(4, () => answer));
  expect(graph.map(([a, b, c]) => a + b + c)).toEqual(linesOf(3, () => expect.closeTo(1, 5)));
  expect(others).toEqual({
    ready: [true, true, true],
    strangerIsReady: false,
    extensions: ["binary_tensor_data"],
    refusal: expect.stringContaining('column "a"'),
  });
});
