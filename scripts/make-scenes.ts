// Draws datasets/scenes.

import { packagePath } from "../src/support/package-root.js";
import { writeScenes } from "./scenes.js";

const scenes = { name: "scene", count: 150, width: 64, height: 64, shapes: 4, clutter: 0 };
await writeScenes(packagePath("datasets", "scenes"), scenes);
