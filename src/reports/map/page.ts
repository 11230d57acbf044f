import { createHash } from "node:crypto";
import { readBuiltAsset } from "../built-assets.js";
import { html, Markup } from "../markup.js";
import { STYLE } from "../style.js";
import type { MapData } from "./data.js";

export interface MapHeading {
  readonly kind: string;
  readonly subject: string;
  /** A line on how the map was made. */
  readonly note: string;
}

export function mapScript(): Promise<string> {
  return readBuiltAsset("map.js");
}

/** An interactive scatter plot that needs no other file, and can fetch nothing. */
export async function mapPage(heading: MapHeading, data: MapData): Promise<string> {
  const script = await mapScript();
  const hash = createHash("sha256").update(script).digest("base64");
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${hash}'`;
  // With no "<" in it, no text can end the element.
  const json = JSON.stringify(data).replaceAll("<", "\\u003c");
  return html`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="${policy}">
      <link rel="icon" href="data:,">
      <title>${heading.subject}: ${heading.kind}</title>
      <style>${new Markup(STYLE + (await readBuiltAsset("map.css")))}</style>
    </head>
    <body>
      <header>
        <p class="muted">${heading.kind}</p>
        <h1>${heading.subject}</h1>
        <p class="muted">${heading.note}</p>
      </header>
      <noscript>The map needs JavaScript.</noscript>
      <script type="application/json" id="data">${new Markup(json)}</script>
      <script type="module">${new Markup(script)}</script>
    </body>
    </html>\n`.source;
}
