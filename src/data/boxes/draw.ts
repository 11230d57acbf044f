import { loadSharp } from "../images/decode.js";
import type { Picture } from "../images/types.js";
import type { FoundBox } from "./box.js";

/** The golden angle keeps the hues of neighbouring classes apart. */
const HUE_STEP = 137.5;
const LETTER_WIDTH = 0.62;

/** A PNG of a colour picture, with each box and its caption in the colour of its class. */
export async function drawBoxes(
  { pixels, width, height }: Picture,
  boxes: readonly FoundBox[],
  classes: readonly string[],
): Promise<Buffer> {
  const stroke = Math.max(1, Math.round(Math.max(width, height) / 300));
  const font = Math.max(7, Math.round(Math.max(width, height) / 45));
  const shapes = boxes.toReversed().map(({ left, top, right, bottom, label, score }) => {
    const colour = `hsl(${Math.round(classes.indexOf(label) * HUE_STEP) % 360},90%,35%)`;
    const caption = `${label} ${score.toFixed(2)}`;
    const [x, y] = [left, Math.max(0, top - font - 1)];
    return `<rect x="${left}" y="${top}" width="${right - left}" height="${bottom - top}" fill="none" stroke="${colour}" stroke-width="${stroke}"/>
      <rect x="${x}" y="${y}" width="${caption.length * font * LETTER_WIDTH}" height="${font + 1}" fill="${colour}"/>
      <text x="${x + 1}" y="${y + 0.85 * font}" font-family="monospace" font-size="${font}" fill="white">${asXmlText(caption)}</text>`;
  });
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${shapes.join("")}</svg>`;
  const sharp = await loadSharp();
  return sharp(pixels, { raw: { width, height, channels: 3 }, limitInputPixels: false })
    .composite([{ input: Buffer.from(svg), limitInputPixels: false }])
    .png()
    .toBuffer();
}

function asXmlText(text: string): string {
  return text.replace(/\p{C}/gu, " ").replace(/[<>&]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
