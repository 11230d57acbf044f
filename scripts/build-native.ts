import { buildAddon } from "../src/engine/build.js";
import { LatheError } from "../src/support/errors.js";

try {
  buildAddon();
} catch (error) {
  if (!(error instanceof LatheError)) {
    throw error;
  }
  console.error(`error: ${error.message}\n  ${error.hint}`);
  process.exitCode = error.exitStatus;
}
