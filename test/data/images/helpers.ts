import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { openImages, resolveLayout } from "../../../src/data/images/index.js";
import { DataLog } from "../../../src/data/log.js";
import { range } from "../../../src/support/lists.js";

/** A folder of these files, for the length of a test. Gives a function that makes paths in it. */
export async function folderOf(files) {
  const folder = mkdtempSync(join(tmpdir(), "lathe-images-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), await (content.toBuffer?.() ?? content));
  }
  return (name = "") => join(folder, name);
}

/** Opens a source and loads all of it. `images` has a plain array for each. */
export async function readAll(source, { image, log = new DataLog(), ...context } = {}) {
  const list = await openImages(source, log, context);
  const layout = resolveLayout(image, list.nativeShape);
  const { pixels, loaded } = await list.load(range(list.count), layout, log);
  const size = pixels.length / loaded.length;
  const images = range(loaded.length).map((at) => [...pixels.subarray(at * size, (at + 1) * size)]);
  const warnings = log.warnings().map(({ message }) => message);
  return { ...list, pixels, loaded: [...loaded], images, warnings };
}
