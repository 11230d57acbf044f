import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as z from "zod";
import { buildReference, REFERENCE_FOLDER, writeReference } from "../../scripts/reference/pages.js";
import { packagePath } from "../../src/support/package-root.js";
import { Registry } from "../../src/support/registry.js";

const { pages, undescribed } = await buildReference();

test("every entry and option has a description", () => {
  expect(undescribed).toEqual([]);
});

test("docs/reference holds the generated pages and no others", () => {
  expect(readdirSync(packagePath(...REFERENCE_FOLDER)).sort()).toEqual([...pages.keys()].sort());
});

test.each([...pages])("%s is current (if not: npm run docs)", (file, markdown) => {
  expect(readFileSync(packagePath(...REFERENCE_FOLDER, file), "utf8")).toBe(markdown);
});

test("a registry is found at any depth, with its shared keys once and its gaps reported", () => {
  const entry = (name, shape) => ({ name, description: "One.", options: z.strictObject(shape) });
  const inks = new Registry("ink", [
    entry("red", { depth: z.number().gt(0).lt(1) }),
    entry("blue", {}),
  ]);
  const ink = inks.choice().prefault("blue").describe("Its | colour.");
  const width = z.int().min(1).default(2).describe("In points.");
  const pens = new Registry("fine pen", [entry("nib", { ink, width }), entry("felt", { ink })]);
  const config = z.object({ desk: z.object({ pens: z.array(pens.choice()).describe("All.") }) });

  const reference = writeReference([config], []);
  expect(reference.undescribed).toEqual(["config.md: desk", "inks.md: red: depth"]);
  expect(reference.pages.get("config.md")).toContain("list of [fine pen](fine-pens.md) | required");
  expect(reference.pages.get("inks.md")).toContain("| `depth` | number > 0, < 1 | required |");
  expect(reference.pages.get("fine-pens.md").match(/^\| `.*/gm)).toEqual([
    "| `ink` | [ink](inks.md) | `blue` | Its \\| colour. |",
    "| `width` | integer ≥ 1 | `2` | In points. |",
  ]);
});
