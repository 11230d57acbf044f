// Every entry of every numeric registry needs a golden value from another library.

import { describe, expect, test } from "vitest";
import { activationSuite, layerSuite } from "./layers.js";
import { lossSuite } from "./losses.js";
import type { Suite } from "./numeric.js";
import { opSuite } from "./ops.js";
import { updaterSuite } from "./updaters.js";

const suites: Suite[] = [
  // One line for each registry.
  opSuite,
  layerSuite,
  activationSuite,
  lossSuite,
  updaterSuite,
];

for (const suite of suites) {
  describe.each(suite.registry.names)(`${suite.registry.kind} %s`, (name) => {
    const cases = suite.cases(name) ?? [];

    test("has a golden case", () => {
      expect(cases).not.toHaveLength(0);
    });

    for (const [index, golden] of cases.entries()) {
      const title = (golden as { title?: string }).title ?? `case ${index + 1}`;
      test(`${title}: matches its golden`, () => suite.compare(name, golden));
      test(`${title}: passes the gradient check`, () => suite.checkGradient(name, golden));
    }
  });
}
