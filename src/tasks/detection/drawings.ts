// The folder that `predict --draw` fills.

import { mkdir } from "node:fs/promises";
import { basename, extname, join, resolve, sep } from "node:path";
import { drawBoxes } from "../../data/boxes/draw.js";
import { decodePicture } from "../../data/images/decode.js";
import { UserError } from "../../support/errors.js";
import { fileError, readUserFile, writeFileAtomically } from "../../support/files.js";
import type { Finding } from "./detector.js";

export class Drawings {
  /** In lower case, as some file systems compare them. */
  readonly #taken = new Set<string>();

  constructor(
    private readonly folder: string,
    private readonly classes: readonly string[],
    sources: readonly string[],
  ) {
    if (sources.some((source) => (resolve(folder) + sep).startsWith(resolve(source) + sep))) {
      throw new UserError({
        code: "output-is-input",
        at: { file: folder },
        message: "the drawings would lie among the pictures that this command reads",
        hint: "Give --draw a folder outside them.",
      });
    }
  }

  async add({ scene: { path, size }, boxes }: Finding): Promise<void> {
    await mkdir(this.folder, { recursive: true }).catch((error: unknown) => {
      throw fileError(error, this.folder, "write");
    });
    const picture = await decodePicture(await readUserFile(path), size.width * size.height);
    const drawing = await drawBoxes(picture, boxes, this.classes);
    await writeFileAtomically(join(this.folder, this.#nameFor(path)), drawing);
  }

  #nameFor(path: string): string {
    const stem = basename(path, extname(path));
    let name = `${stem}.boxes.png`;
    for (let copy = 2; this.#taken.has(name.toLowerCase()); copy++) {
      name = `${stem}-${copy}.boxes.png`;
    }
    this.#taken.add(name.toLowerCase());
    return name;
  }
}
