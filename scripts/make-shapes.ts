// Draws the images of datasets/shapes.

import { packagePath } from "../src/support/package-root.js";
import { writeDrawings } from "./drawings.js";

const IMAGES_PER_CLASS = 40;

/** In a square from -1 to 1. */
const OUTLINES = {
  cross: '<path d="M-1 0H1M0 -1V1"/>',
  ring: '<circle r="0.9"/>',
  triangle: '<path d="M0 -1L0.87 0.5H-0.87Z"/>',
};

await writeDrawings(packagePath("datasets", "shapes"), OUTLINES, IMAGES_PER_CLASS);
