// Draws the images of datasets/shapes.

import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import sharp from "sharp";
import { packagePath } from "../src/support/package-root.js";

const SIDE = 24;
const IMAGES_PER_CLASS = 40;

/** In a square from -1 to 1. */
const OUTLINES = {
  cross: '<path d="M-1 0H1M0 -1V1"/>',
  ring: '<circle r="0.9"/>',
  triangle: '<path d="M0 -1L0.87 0.5H-0.87Z"/>',
};

function draw(outline: string, name: string): string {
  const digest = createHash("sha256").update(name).digest();
  let drawn = 0;
  const between = (low: number, high: number): number =>
    Math.round(low + ((high - low) * digest.readUInt8(drawn++)) / 255);
  const colour = (low: number, high: number): string =>
    `rgb(${between(low, high)},${between(low, high)},${between(low, high)})`;
  const place = `translate(${between(10, 14)} ${between(10, 14)})`;
  const transform = `${place} rotate(${between(-25, 25)}) scale(${between(6, 9)})`;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${SIDE}" height="${SIDE}">
    <rect width="100%" height="100%" fill="${colour(200, 255)}"/>
    <g fill="none" stroke="${colour(0, 120)}" stroke-width="0.25" transform="${transform}">${outline}</g>
  </svg>`;
}

for (const [label, outline] of Object.entries(OUTLINES)) {
  mkdirSync(packagePath("datasets", "shapes", label), { recursive: true });
  for (let number = 1; number <= IMAGES_PER_CLASS; number++) {
    const name = `${label}-${String(number).padStart(2, "0")}.png`;
    const image = sharp(Buffer.from(draw(outline, name))).removeAlpha();
    const png = await image.png({ compressionLevel: 9 }).toBuffer();
    writeFileSync(packagePath("datasets", "shapes", label, name), png);
  }
}
