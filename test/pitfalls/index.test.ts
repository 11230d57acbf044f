import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../../src/support/package-root.js";
import { pitfalls } from "./cases.js";

test("no pitfall is left out", () => {
  const numbers = Array.from({ length: 55 }, (_, index) => String(index + 1));
  expect(Object.keys(pitfalls)).toEqual(numbers);
});

test.each(Object.entries(pitfalls))("pitfall %s still has its tests", (_, [_claim, ...tests]) => {
  expect(tests).not.toHaveLength(0);
  for (const entry of tests) {
    const [, file, title] = /^(.+?): (.+)$/.exec(entry);
    const source = readFileSync(packagePath("test", `${file}.test.ts`), "utf8");
    expect(source.includes(`"${title}",`), `${entry} is gone`).toBe(true);
    expect(/\b(test|describe)\.(skip|todo|only)/.test(source), `${file} skips tests`).toBe(false);
  }
});
