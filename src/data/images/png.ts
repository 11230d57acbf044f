import { loadSharp } from "./decode.js";
import type { Picture } from "./types.js";

export async function encodePng({ pixels, height, width, channels }: Picture): Promise<Buffer> {
  const sharp = await loadSharp();
  return sharp(pixels, { raw: { height, width, channels: channels === 1 ? 1 : 3 } })
    .png()
    .toBuffer();
}
