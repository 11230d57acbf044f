// What native/addon/update_functions.cpp exports. native/algorithms/update_coding.h explains it.

export interface NativeEncoder {
  /** A place in the enumeration `Encoding`. */
  readonly encoding: number;
  readonly density: number;
  readonly residualClip: number;
  /** Each segment's offset and then its length. */
  readonly segments: Int32Array;
  readonly residual: Float32Array;
  readonly thresholds: Float32Array;
}

export interface NativeUpdates {
  encodeUpdate(encoder: NativeEncoder, values: Float32Array, scale: number, step: number): Buffer;
  addUpdate(bytes: Uint8Array, segments: Int32Array, scale: number, total: Float32Array): void;
}
