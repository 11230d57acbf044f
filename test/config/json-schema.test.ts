import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { configSchema } from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { workspace } from "../workflows/harness.js";

const { write } = workspace();

/** As an editor gets it: through JSON. Ajv first checks it against the draft's own schema. */
function validatorOf(schema) {
  const options = { strictTypes: false, strictTuples: false, inlineRefs: false };
  return new Ajv({ ...options, code: { optimize: false } }).compile(
    JSON.parse(JSON.stringify(schema)),
  );
}

const schema = await configSchema();
const validate = validatorOf(schema);
const examples = globSync(["configs/**/*.yaml", "templates/*/experiment.yaml"], {
  cwd: packagePath(),
  ignore: ["templates/clustering/**"],
});

test.each(examples)("%s is valid", (file) => {
  validate(parse(readFileSync(packagePath(file), "utf8"), { merge: true }));
  expect(validate.errors).toBeNull();
});

test.each([
  "schema: { a: integer, b: { min: 0 }, c: { type: categorical, states: [1, true, x] } }",
  "data: { path: a, prepare: [{ sort: a }, { sort: [a, { column: b }] }] }",
  "network: { layers: [flatten, { flatten: null }, { dense: { units: 3, name: code } }] }",
  "network: { layers: [{ bidirectional: { layer: { lstm: { units: 3 } } } }] }",
  "positiveClass: 1",
])("accepts %s", (yaml) => {
  validate(parse(yaml));
  expect(validate.errors).toBeNull();
});

test.each([
  "trainig: {}",
  "task: clasification",
  "training: { epohcs: 5 }",
  "training: { epochs: many }",
  "training: { optimizer: { adam: { learningRate: -1 } } }",
  "network: { layers: [{ dnese: { units: 3 } }] }",
  "network: { layers: [dense] }",
  "network: { layers: [{ dense: { units: 3, activation: rleu } }] }",
  "network: { layers: [{ dense: { units: 3 }, flatten: {} }] }",
  "schema: { a: intger }",
  "data: { path: a, split: { tset: 0.2 } }",
])("refuses %s", (yaml) => {
  expect(validate(parse(yaml))).toBe(false);
});

test("each key at the top has a description to show", () => {
  const undescribed = Object.entries(schema.properties).filter(([, key]) => !key.description);
  expect(undescribed).toEqual([]);
});

test("a plugin's layer is known only with its plugin", async () => {
  const plugin = write(
    "plugin.mjs",
    "export default () => ({ layers: { same: { build: ({ input }) => input } } });",
  );
  const config = parse("network: { layers: [same] }");
  expect(validate(config)).toBe(false);
  expect(validatorOf(await configSchema({ plugin: [plugin] }))(config)).toBe(true);
});
