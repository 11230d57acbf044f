/** In order of promotion: an op on two types gives the later one. */
export const DTYPES = ["bool", "uint8", "int32", "int64", "float32", "float64"] as const;

export type DType = (typeof DTYPES)[number];

export type TypedArray = Uint8Array | Int32Array | BigInt64Array | Float32Array | Float64Array;

const ARRAY_CLASSES = {
  bool: Uint8Array,
  uint8: Uint8Array,
  int32: Int32Array,
  int64: BigInt64Array,
  float32: Float32Array,
  float64: Float64Array,
} as const;

export function byteSize(dtype: DType): number {
  return ARRAY_CLASSES[dtype].BYTES_PER_ELEMENT;
}

export function isFloat(dtype: DType): boolean {
  return dtype === "float32" || dtype === "float64";
}

export function promote(...dtypes: readonly DType[]): DType {
  return DTYPES.findLast((dtype) => dtypes.includes(dtype)) ?? "float32";
}

export function createArray(dtype: DType, length: number): TypedArray {
  return new ARRAY_CLASSES[dtype](length);
}

/** The same memory, read as another type. */
export function reinterpret(array: ArrayBufferView, dtype: DType): TypedArray {
  const buffer = array.buffer as ArrayBuffer;
  return new ARRAY_CLASSES[dtype](buffer, array.byteOffset, array.byteLength / byteSize(dtype));
}
