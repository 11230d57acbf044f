import type { Operand } from "../../engine/program.js";
import { Session } from "../../engine/session.js";
import { bytesPerImage, type ImageShape } from "./types.js";

function denseOperand(buffer: number, { height, width, channels }: ImageShape): Operand {
  const shape = [height, width, channels];
  const strides = [width * channels, channels, 1];
  return { buffer, dtype: "uint8", base: 0, offset: 0, shape, strides };
}

/** The engine's bilinear resize between two shapes. Fill `input`, `run`, and read `output`. */
export class Resizer {
  readonly input: Uint8Array;
  readonly output: Uint8Array;
  readonly #session: Session;

  constructor(from: ImageShape, to: ImageShape) {
    const scratch = { ...from, width: to.width };
    this.input = new Uint8Array(bytesPerImage(from));
    this.output = new Uint8Array(bytesPerImage(to));
    const instruction = {
      kernel: "resizeImage",
      label: "resizeImage",
      inputs: [denseOperand(0, from)],
      outputs: [denseOperand(1, to), denseOperand(2, scratch)],
      attributes: {},
    };
    const buffers = [this.input, this.output, new Uint8Array(bytesPerImage(scratch))].map(
      (data) => ({ data, bytes: data.length }),
    );
    const entries = new Map([["resize", [instruction]]]);
    this.#session = new Session({ symbols: [], buffers, entries }, { threads: 1 });
  }

  run(): void {
    this.#session.run("resize");
  }
}
