// Small languages and protocols.

import { readFileSync } from "node:fs";
import { compileExpression } from "../../../src/data/expressions/index.js";
import { MISSING_FUNCTIONS } from "../../../src/data/expressions/logic.js";
import { MATHS_FUNCTIONS } from "../../../src/data/expressions/maths.js";
import { TEXT_FUNCTIONS } from "../../../src/data/expressions/text.js";
import { TIME_FUNCTIONS } from "../../../src/data/expressions/times.js";
import { importDataVec } from "../../../src/interop/datavec/index.js";
import { parseRequirement } from "../../../src/metrics/requirements.js";
import { FaultError } from "../../../src/rl/environments/external/faults.js";
import * as answers from "../../../src/rl/environments/external/protocol.js";
import { UserError } from "../../../src/support/errors.js";
import { packagePath } from "../../../src/support/package-root.js";
import { openEnvironment } from "../../rl/open-environment.js";
import {
  jsonBytes,
  mutateJson,
  mutateJsonLines,
  mutateText,
  oneOf,
  parseJson,
} from "../mutations.js";
import { fixture, samplesOf } from "../target.js";

const numbered = (texts) => Object.fromEntries(texts.map((text, at) => [`${at}.txt`, text]));

const FIELDS = [
  { name: "n", type: "integer" },
  { name: "x", type: "double" },
  { name: "city", type: "categorical" },
  { name: "ok", type: "boolean" },
  { name: "at", type: "time", zone: "Europe/Oslo" },
];
const ROWS = new Map([
  ["n", Float64Array.of(7, -7, Number.NaN)],
  ["x", Float64Array.of(2.5, 0, 1e300)],
  ["city", ["Oslo 12", "猫😀", null]],
  ["ok", Float64Array.of(1, 0, Number.NaN)],
  ["at", Float64Array.of(1_711_841_400_000, 0, Number.NaN)],
]);
const FORMULAS = [
  "1 + n * 2 - x % 4",
  "clip(pow(x, 2), 0.5, 5)",
  "not n > 0 and (x == 0 || !ok)",
  "n not in [7, -8] ? `city` : 'b'",
  "at > '2024-01-31'",
];
const OPERANDS = [
  "n",
  "x",
  "city",
  "ok",
  "at",
  "2",
  "-1",
  "1e18",
  "null",
  "'days'",
  "'yyyy'",
  "''",
];

export function expressions() {
  const tables = [MISSING_FUNCTIONS, MATHS_FUNCTIONS, TEXT_FUNCTIONS, TIME_FUNCTIONS];
  const functions = tables.flatMap(Object.keys);
  const call = (_, random) => {
    const operands = Array.from({ length: 1 + random.below(3) }, () => random.pick(OPERANDS));
    const text = `${random.pick(functions)}(${operands.join(", ")})`;
    random.notes.push(text);
    return Buffer.from(text);
  };
  const edit = (bytes, random) => mutateText(bytes, random, [...functions, ...OPERANDS]);
  return samplesOf(numbered(FORMULAS), oneOf(call, edit), (_, bytes) =>
    compileExpression(bytes.toString(), FIELDS).evaluate(ROWS, 3),
  );
}

export function requirements() {
  const texts = ["accuracy>=0.85", "low(recall[yes][Region=*])>0.6", "drift[Age]<0.2"];
  const vocabulary = { metrics: ["accuracy", "recall"], classes: new Map([["recall", ["yes"]]]) };
  return samplesOf(numbered(texts), mutateText, (_, bytes) =>
    parseRequirement(bytes.toString(), vocabulary),
  );
}

export function datavec() {
  const cases = parseJson(fixture("datavec.json")).filter(({ process }) => process !== undefined);
  const files = cases.map(({ process }, at) => [`${at}.json`, jsonBytes(process)]);
  return samplesOf(Object.fromEntries(files), mutateJson, (file, bytes) =>
    importDataVec(parseJson(bytes), file),
  );
}

async function walk(choice) {
  const world = await openEnvironment(choice);
  await world.reset(1);
  for (let step = 0; step < 8; step++) {
    const { terminated, truncated } = await world.step(step % world.actions.count);
    await world.render();
    if (terminated || truncated) {
      await world.reset(step);
    }
  }
}

export function worlds() {
  const mission = readFileSync(packagePath("configs/cliff-mission.xml"));
  const observations = "pixels";
  return [
    ...samplesOf({ "mission.xml": mission }, mutateText, (_, bytes) =>
      walk({ malmo: { mission: bytes.toString(), observations } }),
    ),
    ...samplesOf({ "map.txt": "#####\n#S.L#\n#..G#\n#####\n" }, mutateText, (_, bytes) =>
      walk({ gridWorld: { map: bytes.toString(), observations } }),
    ),
  ];
}

function conversation(observations, actions, observation) {
  const step = { observation, reward: 1, terminated: false, truncated: false };
  const lines = [{ protocol: 1, observations, actions }, step, { text: "a\nb" }];
  return lines.map((line) => JSON.stringify(line)).join("\n");
}

export function protocol() {
  const texts = [
    conversation({ shape: [2], names: ["a", "b"] }, { count: 2, names: ["l", "r"] }, [0.5, 1]),
    conversation({ shape: [1, 2] }, { low: [-1], high: [1] }, [[0.5, 1]]),
    conversation({ shape: [1, 1, 3], dtype: "uint8" }, { count: 3 }, "AQID"),
  ];
  return samplesOf(numbered(texts), oneOf(mutateText, mutateJsonLines), (_, bytes) => {
    const [hello, step = "", picture = ""] = bytes.toString().split("\n");
    try {
      const { observations } = answers.readSpaces(answers.readAnswer(hello));
      answers.readStep(answers.readAnswer(step), observations);
      answers.readPicture(answers.readAnswer(picture));
    } catch (error) {
      // The connection makes a UserError of a fault, to add the environment's name.
      const problem = { code: "fault", message: error.message, hint: "" };
      throw error instanceof FaultError ? new UserError(problem) : error;
    }
  });
}
