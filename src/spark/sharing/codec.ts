// Gradients to bytes and back. docs/gradient-sharing.md gives the format.

import { addon } from "../../engine/addon.js";
import type { NativeEncoder } from "../../engine/native-updates.js";
import { sum } from "../../metrics/arithmetic.js";
import type { Choice } from "../../support/registry.js";
import type { Span } from "../../training/parameter-layout.js";
import { type EncodingOptions, encodings } from "../../training/remote/encodings.js";
import type { Blueprint } from "../train/blueprint.js";

/** Fewer values than this are not worth a count and a magnitude of their own. */
const SMALL_PARAMETER = 64;

export function lengthOf(spans: readonly Span[]): number {
  return sum(spans.map(({ length }) => length));
}

/** One worker's encoder, which keeps its residual, and the decoder of everyone's updates. */
export class Codec {
  /** No sound update is longer: top-k takes under 5 bytes for each value of a segment. */
  readonly mostBytes: number;
  private readonly encoder: NativeEncoder;

  constructor(
    encoding: Choice,
    { learned, flatLength }: Pick<Blueprint, "learned" | "flatLength">,
  ) {
    const { entry, options } = encodings.resolve(encoding);
    const { density = 1, threshold = 0, residualClip = 0 } = options as EncodingOptions;
    const segments = segmentsOf(learned);
    this.mostBytes = 1 + 5 * lengthOf(segments) + 8 * segments.length;
    this.encoder = {
      encoding: encodings.entries.indexOf(entry),
      density,
      residualClip,
      segments: Int32Array.from(segments.flatMap(({ offset, length }) => [offset, length])),
      residual: new Float32Array(entry.name === "dense" ? 0 : flatLength),
      thresholds: new Float32Array(segments.length).fill(threshold),
    };
  }

  encode(gradients: Float32Array, scale: number, step: number): Buffer {
    return addon().encodeUpdate(this.encoder, gradients, scale, step);
  }

  /** Throws if the bytes are not an update, and then `total` is spoilt. */
  add(update: Uint8Array, scale: number, total: Float32Array): void {
    addon().addUpdate(update, this.encoder.segments, scale, total);
  }
}

/** Layers' gradients differ in size, so each parameter has its own threshold, bar small ones. */
function segmentsOf(parameters: readonly Span[]): Span[] {
  const segments: Span[] = [];
  for (const span of parameters.toSorted((left, right) => left.offset - right.offset)) {
    const last = segments.at(-1);
    const isNext = last !== undefined && last.offset + last.length === span.offset;
    if (isNext && Math.max(last.length, span.length) < SMALL_PARAMETER) {
      segments.splice(-1, 1, { offset: last.offset, length: last.length + span.length });
    } else {
      segments.push(span);
    }
  }
  return segments;
}
