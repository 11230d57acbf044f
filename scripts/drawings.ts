// Small drawings of outlines, in varied places, sizes, angles and colours.

import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";

const SIDE = 24;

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

/** Writes a folder for each outline, which is SVG in a square from -1 to 1. */
export async function writeDrawings(
  folder: string,
  outlines: Readonly<Record<string, string>>,
  perClass: number,
): Promise<void> {
  for (const [label, outline] of Object.entries(outlines)) {
    mkdirSync(join(folder, label), { recursive: true });
    for (let number = 1; number <= perClass; number++) {
      const name = `${label}-${String(number).padStart(2, "0")}.png`;
      const image = sharp(Buffer.from(draw(outline, name))).removeAlpha();
      const png = await image.png({ compressionLevel: 9 }).toBuffer();
      writeFileSync(join(folder, label, name), png);
    }
  }
}
