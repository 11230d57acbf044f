import { loadSharp } from "../data/images/decode.js";
import type { Picture } from "../tasks/gallery.js";
import { html, type Markup } from "./markup.js";

/** No picture is shown larger, so more pixels would only swell the page. */
const LONGEST_SIDE = 160;

/** An image that carries its own pixels. */
export async function inlinePicture(picture: Picture, description: string): Promise<Markup> {
  const sharp = await loadSharp();
  const { pixels, width, height } = picture;
  const channels = picture.channels === 1 ? 1 : 3;
  const png = await sharp(pixels, { raw: { width, height, channels } })
    .resize(LONGEST_SIDE, LONGEST_SIDE, { fit: "inside", withoutEnlargement: true })
    .png()
    .toBuffer();
  return html`<img src="data:image/png;base64,${png.toString("base64")}" alt="${description}">`;
}
