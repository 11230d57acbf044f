// The process that DataVec 1.0.0-alpha saved for its own regression test.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { publicData } from "../../bench/public-data.js";
import { importDataVec } from "../../src/interop/datavec/index.js";

const saved = JSON.parse(
  readFileSync(publicData("models", "datavec", "transformprocess_regression_100a.json"), "utf8"),
);

test("its steps on whole sequences are refused by name", () => {
  expect(() => importDataVec(saved)).toThrow(
    /SequenceSplitTimeSeparation.*ReduceSequenceByWindow.*SequenceMovingWindow.*SequenceOffset/,
  );
});

test("the steps before those are imported", () => {
  const firstSplit = saved.actionList.findIndex((action) => "sequenceSplit" in action);
  // One step makes a second column named Long, which DataVec allows.
  const actionList = saved.actionList
    .slice(0, firstSplit)
    .filter(({ transform }) => transform?.LongColumnsMathOpTransform === undefined);
  const { schema, prepare } = importDataVec({ ...saved, actionList });
  expect(Object.keys(schema)).toHaveLength(13);
  expect(prepare.filter((step) => "toSequence" in step)).toHaveLength(2);
});
