// The data that a release's fixtures learn from and predict: small cuts of datasets/, and clips.

import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { packagePath } from "../../src/support/package-root.js";

const CLIP_SIDE = 8;
const CLIP_FRAMES = 3;

export function writeInputs(): void {
  writeCut("penguins.csv", (line) => line % 12 === 0);
  writeCut("faults.csv", (line) => line <= 24);
  writeCut("weather.csv", (line) => line <= 30);
  writeCut("signals.csv", (line) => line <= 120);
  writeCut("tickets.csv", (line) => line <= 16);
  writeCut("sentences.txt", (line) => line < 12);
  copyShapes();
  copyScenes();
  writeClips();
}

export function writeJson(file: string, value: unknown): string {
  writeWithFolders(file, `${JSON.stringify(value, null, 2)}\n`);
  return file;
}

function writeWithFolders(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

function writeCut(name: string, keeps: (line: number) => boolean): void {
  const lines = readFileSync(packagePath("datasets", name), "utf8").trimEnd().split("\n");
  writeWithFolders(`data/${name}`, `${lines.filter((_, line) => keeps(line)).join("\n")}\n`);
}

function copy(name: string): void {
  cpSync(packagePath("datasets", name), `data/${name}`);
}

function copyShapes(): void {
  const rows = ["file,size,shape"];
  for (const shape of ["cross", "ring"]) {
    for (const number of [1, 2]) {
      const name = `shapes/${shape}/${shape}-0${number}.png`;
      copy(name);
      rows.push(`${name},${number * 1.5},${shape}`);
    }
  }
  writeWithFolders("data/shapes.csv", `${rows.join("\n")}\n`);
}

function copyScenes(): void {
  copy("scenes/classes.txt");
  for (const number of [1, 2, 3]) {
    copy(`scenes/images/scene-00${number}.png`);
    copy(`scenes/labels/scene-00${number}.txt`);
  }
}

/** Frames that grow brighter or darker, in a codec that loses nothing. */
function writeClips(): void {
  const area = CLIP_SIDE * CLIP_SIDE;
  const rising = Uint8Array.from({ length: area * CLIP_FRAMES }, (_, index) => index);
  const source = ["-f", "rawvideo", "-pix_fmt", "gray", "-s", `${CLIP_SIDE}x${CLIP_SIDE}`];
  for (const [label, input] of Object.entries({ rising, falling: rising.toReversed() })) {
    mkdirSync(`data/clips/${label}`, { recursive: true });
    const target = ["-c:v", "ffv1", "-bitexact", `data/clips/${label}/1.mkv`];
    execFileSync("ffmpeg", ["-v", "error", ...source, "-r", "4", "-i", "-", ...target], { input });
  }
}
