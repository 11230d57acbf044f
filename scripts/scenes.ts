// Draws scenes of shapes, with their boxes as YOLO text.

import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { type Box, overlapOf } from "../src/data/boxes/box.js";
import { itemAt } from "../src/support/lists.js";

/** Each fills the square from 0 to 1. */
const SHAPES = [
  { label: "cross", svg: '<path d="M.36 0h.28v.36H1v.28H.64V1H.36V.64H0V.36h.36Z"/>' },
  { label: "disc", svg: '<circle cx=".5" cy=".5" r=".5"/>' },
  { label: "triangle", svg: '<path d="M.5 0L1 1H0Z"/>' },
];
const MOST_OVERLAP = 0.1;

interface Scenes {
  /** Begins each file's name, and decides what is drawn. */
  readonly name: string;
  readonly count: number;
  readonly width: number;
  readonly height: number;
  /** The most shapes in one. */
  readonly shapes: number;
  /** Thin lines, which are no objects. */
  readonly clutter: number;
}

/** Fills `images` and `labels` in a folder, and names the classes in its classes.txt. */
export async function writeScenes(folder: string, scenes: Scenes): Promise<void> {
  for (const part of ["images", "labels"]) {
    mkdirSync(join(folder, part), { recursive: true });
  }
  writeFileSync(join(folder, "classes.txt"), SHAPES.map(({ label }) => `${label}\n`).join(""));
  for (let number = 1; number <= scenes.count; number++) {
    const name = `${scenes.name}-${String(number).padStart(3, "0")}`;
    const { svg, annotation } = compose(name, scenes);
    const png = await sharp(Buffer.from(svg)).removeAlpha().png({ compressionLevel: 9 }).toBuffer();
    writeFileSync(join(folder, "images", `${name}.png`), png);
    writeFileSync(join(folder, "labels", `${name}.txt`), annotation);
  }
}

function compose(name: string, scenes: Scenes): { svg: string; annotation: string } {
  const { width, height } = scenes;
  let drawn = 0;
  const between = (low: number, high: number): number => {
    const digest = createHash("sha256").update(`${name} ${drawn++}`).digest();
    return Math.round(low) + (digest.readUInt32BE() % (Math.round(high) - Math.round(low) + 1));
  };
  const colour = (low: number, high: number): string =>
    `rgb(${between(low, high)},${between(low, high)},${between(low, high)})`;
  const point = (): string => `${between(0, width)} ${between(0, height)}`;

  let drawing = `<rect width="100%" height="100%" fill="${colour(190, 255)}"/>`;
  for (let line = 0; line < scenes.clutter; line++) {
    drawing += `<path d="M${point()}L${point()}" stroke="${colour(0, 200)}"/>`;
  }
  let annotation = "";
  const placed: Box[] = [];
  for (let tries = between(1, scenes.shapes); tries > 0; tries--) {
    const side = between(0.2 * height, 0.42 * height);
    const [across, down] = [between(0.8 * side, 1.2 * side), between(0.8 * side, 1.2 * side)];
    const [left, top] = [between(1, width - across - 1), between(1, height - down - 1)];
    const box = { left, top, right: left + across, bottom: top + down };
    if (placed.some((other) => overlapOf(box, other) > MOST_OVERLAP)) {
      continue;
    }
    placed.push(box);
    const kind = between(0, SHAPES.length - 1);
    const transform = `translate(${left} ${top}) scale(${across} ${down})`;
    drawing += `<g fill="${colour(0, 140)}" transform="${transform}">${itemAt(SHAPES, kind).svg}</g>`;
    const centre = [(left + across / 2) / width, (top + down / 2) / height];
    const shares = [...centre, across / width, down / height].map((share) => share.toFixed(4));
    annotation += `${kind} ${shares.join(" ")}\n`;
  }
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${drawing}</svg>`;
  return { svg, annotation };
}
