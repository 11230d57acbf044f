// Takes the README's picture: trains in tmux, and draws the screen that this leaves.
// Needs tmux, the font DejaVu Sans Mono and a built checkout. Run: npm run docs:picture
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { type StyledChar, styledCharsFromTokens, tokenize } from "@alcalzone/ansi-tokenize";
import sharp from "sharp";
import { packagePath } from "../src/support/package-root.js";

const COMMAND = "lathe train configs/penguins.yaml";
const PICTURE = packagePath("docs", "pictures", "train.png");
const SCREEN = { columns: 100, rows: 100 };
const LONGEST_RUN_MS = 120_000;

/** At this size the font's box-drawing characters meet those of the next cell. */
const CELL = { width: 12, height: 23, baseline: 18, fontSize: 20 };
const MARGIN = 24;
const BACKGROUND = "#15181e";
const FOREGROUND = "#d8dee9";
const BASIC_COLOURS = "#15181e #e06c75 #98c379 #e5c07b #61afef #c678dd #56b6c2 #d8dee9".split(" ");

function captureScreen(folder: string): string {
  for (const name of ["configs", "datasets"]) {
    cpSync(packagePath(name), join(folder, name), { recursive: true });
  }
  symlinkSync(packagePath("bin", "run.js"), join(folder, "lathe"));
  const env = { PATH: `${folder}${delimiter}${process.env.PATH}`, HOME: folder, LANG: "C.UTF-8" };
  const server = ["-u", "-f", "/dev/null", "-S", join(folder, "socket")];
  const options = { cwd: folder, env, encoding: "utf8", timeout: LONGEST_RUN_MS } as const;
  const tmux = (...words: string[]): string => execFileSync("tmux", [...server, ...words], options);

  const size = ["-x", String(SCREEN.columns), "-y", String(SCREEN.rows)];
  const script = `echo '$ ${COMMAND}'; ${COMMAND}; tmux wait-for -S trained; read line`;
  tmux("new-session", "-d", ...size, "sh", "-c", script);
  try {
    tmux("wait-for", "trained");
    return tmux("capture-pane", "-p", "-e").trimEnd();
  } finally {
    tmux("kill-server");
  }
}

/** An entry of xterm's palette, from 16 on: a cube of colours, and then greys. */
function paletteColour(index: number): string {
  if (index >= 232) {
    const grey = 8 + 10 * (index - 232);
    return `rgb(${grey},${grey},${grey})`;
  }
  const levels = [36, 6, 1].map((step) => Math.floor((index - 16) / step) % 6);
  return `rgb(${levels.map((level) => (level === 0 ? 0 : 55 + 40 * level))})`;
}

/** The codes of text colours start at 30, and those of backgrounds at 40. */
function colourOf(codes: readonly number[][], first: number): string | undefined {
  const [code, , index] = codes.findLast(([one = 0]) => one >= first && one <= first + 8) ?? [];
  if (code === undefined) {
    return undefined;
  }
  return index === undefined ? BASIC_COLOURS[code - first] : paletteColour(index);
}

function drawCell({ value, styles }: StyledChar, column: number, row: number): string {
  const codes = styles.map(({ code }) => (code.match(/\d+/g) ?? []).map(Number));
  const has = (wanted: number): boolean => codes.some(([code]) => code === wanted);
  const [x, y] = [MARGIN + column * CELL.width, MARGIN + row * CELL.height];
  const shade = colourOf(codes, 40) ?? "none";
  const entities = [...value].map((character) => `&#${character.codePointAt(0)};`).join("");
  return `<rect x="${x}" y="${y}" width="${CELL.width}" height="${CELL.height}" fill="${shade}"/>
    <text x="${x}" y="${y + CELL.baseline}" fill="${colourOf(codes, 30) ?? FOREGROUND}"
      font-weight="${has(1) ? "bold" : "normal"}" fill-opacity="${has(2) ? 0.55 : 1}">${entities}</text>`;
}

function drawScreen(screen: string): string {
  // A style may last beyond the end of a line, so the screen is read whole.
  const rows: StyledChar[][] = [[]];
  for (const cell of styledCharsFromTokens(tokenize(screen))) {
    if (cell.value === "\n") {
      rows.push([]);
    } else {
      rows.at(-1)?.push(cell);
    }
  }
  const cells = rows.flatMap((line, row) =>
    line.map((cell, column) => drawCell(cell, column, row)),
  );
  const width = 2 * MARGIN + SCREEN.columns * CELL.width;
  const height = 2 * MARGIN + rows.length * CELL.height;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}"
      font-family="DejaVu Sans Mono" font-size="${CELL.fontSize}">
    <rect width="100%" height="100%" rx="12" fill="${BACKGROUND}"/>${cells.join("")}</svg>`;
}

const folder = mkdtempSync(join(tmpdir(), "lathe-picture-"));
try {
  const drawing = Buffer.from(drawScreen(captureScreen(folder)));
  await sharp(drawing).png({ palette: true }).toFile(PICTURE);
} finally {
  rmSync(folder, { recursive: true });
}
