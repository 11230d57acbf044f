// Writes the files of this release that every later one must open. See docs/compatibility.md.

import { cpSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath, packageVersion } from "../src/support/package-root.js";
import { writeInputs } from "./release-fixtures/inputs.js";
import { writeModels } from "./release-fixtures/models.js";
import { writeSavedWork } from "./release-fixtures/saved-work.js";

const release = packagePath("test", "fixtures", "releases", packageVersion());
if (existsSync(release)) {
  console.error(`${release} exists, and a release's fixtures are never written again.`);
  console.error("Raise the version in package.json first.");
  process.exit(2);
}

// Every path is relative to this folder, so that no file learns where it was made.
const draft = mkdtempSync(join(tmpdir(), "lathe-release-"));
process.chdir(draft);
try {
  writeInputs();
  await writeModels();
  await writeSavedWork();
  cpSync(draft, release, { recursive: true });
  console.log(`Wrote ${release}`);
} finally {
  process.chdir(packagePath());
  rmSync(draft, { recursive: true });
}
