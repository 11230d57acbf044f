// Puts the engine that this machine has built where the package carries it.
import { copyFile, mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import { BUILT_ADDON } from "../src/engine/build.js";
import { prebuiltAddon } from "../src/engine/find-addon.js";

await mkdir(dirname(prebuiltAddon()), { recursive: true });
await copyFile(BUILT_ADDON, prebuiltAddon());
