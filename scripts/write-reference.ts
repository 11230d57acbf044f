import { mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { packagePath } from "../src/support/package-root.js";
import { buildReference, REFERENCE_FOLDER } from "./reference/pages.js";

const { pages, undescribed } = await buildReference();
const folder = packagePath(...REFERENCE_FOLDER);
await rm(folder, { recursive: true, force: true });
await mkdir(folder);
for (const [file, markdown] of pages) {
  await writeFile(join(folder, file), markdown);
}
for (const place of undescribed) {
  process.stderr.write(`no description: ${place}\n`);
  process.exitCode = 1;
}
