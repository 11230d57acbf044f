// Trains datasets/outlines.zip, the base of the transfer template.

import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../src/support/package-root.js";
import { train } from "../src/workflows/train.js";
import { writeDrawings } from "./drawings.js";

const IMAGES_PER_CLASS = 100;

const OUTLINES = {
  arc: '<path d="M-0.9 0.4A0.9 0.9 0 0 1 0.9 0.4"/>',
  bar: '<path d="M-1 0H1"/>',
  chevron: '<path d="M-0.7 0.7L0 -0.8L0.7 0.7"/>',
  oval: '<ellipse rx="1" ry="0.55"/>',
  square: '<path d="M-0.7 -0.7H0.7V0.7H-0.7Z"/>',
  star: '<path d="M0 -1V1M-0.87 -0.5L0.87 0.5M-0.87 0.5L0.87 -0.5"/>',
  tee: '<path d="M-1 -0.7H1M0 -0.7V1"/>',
  zigzag: '<path d="M-0.8 -0.7H0.8L-0.8 0.7H0.8"/>',
};

const convolution = (name: string, filters: number): object => ({
  conv2d: { name, filters, kernel: 3, padding: "same", activation: "relu" },
});

const CONFIG = {
  name: "outlines",
  seed: 1,
  data: { path: "drawings", split: { test: 0.1 } },
  image: { size: 24, channels: 3 },
  augment: ["flip", "rotate", "shift"],
  network: {
    layers: [
      convolution("edges", 8),
      "maxPool2d",
      convolution("corners", 16),
      "maxPool2d",
      convolution("parts", 32),
      { globalMaxPool: { name: "features" } },
    ],
  },
  training: { epochs: 25, batchSize: 16, optimizer: { adam: { learningRate: 0.003 } } },
};

const folder = mkdtempSync(join(tmpdir(), "lathe-outlines-"));
try {
  await writeDrawings(join(folder, "drawings"), OUTLINES, IMAGES_PER_CLASS);
  const source = join(folder, "outlines.json");
  writeFileSync(source, JSON.stringify(CONFIG));
  const { model, metrics } = await train({ source, out: join(folder, "outlines.zip") });
  copyFileSync(model, packagePath("datasets", "outlines.zip"));
  console.log(`accuracy on held-out drawings: ${metrics?.accuracy}`);
} finally {
  rmSync(folder, { recursive: true });
}
