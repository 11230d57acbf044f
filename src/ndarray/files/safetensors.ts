import type { DType, TypedArray } from "../../engine/dtype.js";
import { type Place, quote, type UserError } from "../../support/errors.js";
import { decodeElements, ELEMENT_TYPES, type ElementType, typeNamed } from "./elements.js";
import type { DenseArray, NamedFormat } from "./format.js";
import { damagedFile, unsupportedType, unusableName } from "./problems.js";

/** In the order that the reference writer lays tensors out, which keeps each one aligned. */
const TYPE_NAMES: Readonly<Record<ElementType, string>> = {
  uint64: "U64",
  int64: "I64",
  float64: "F64",
  float32: "F32",
  uint32: "U32",
  int32: "I32",
  bfloat16: "BF16",
  float16: "F16",
  uint16: "U16",
  int16: "I16",
  int8: "I8",
  uint8: "U8",
  bool: "BOOL",
};

export interface StoredTensor {
  readonly shape: readonly number[];
  /** Row-major. */
  readonly data: TypedArray;
  /** float32 if absent. */
  readonly dtype?: DType;
}

interface TensorHeader {
  readonly name: string;
  readonly type: ElementType;
  readonly shape: readonly number[];
  readonly start: number;
  readonly end: number;
}

/** The header's length is written in this many bytes, and padded to a multiple of it. */
const LENGTH_BYTES = 8;
const METADATA_KEY = "__metadata__";

/** Equal tensors give equal bytes, in whatever order the map holds them. */
export function encodeSafetensors(tensors: ReadonlyMap<string, StoredTensor>): Uint8Array {
  const ordered = [...tensors].map(([name, tensor]) => ({ name, ...tensor, ...typeOf(tensor) }));
  ordered.sort((a, b) => a.rank - b.rank || Buffer.from(a.name).compare(Buffer.from(b.name)));

  // Joined by hand because an object would move names such as "10" to the front.
  const fields: string[] = [];
  let offset = 0;
  for (const { name, shape, data, dtype, width } of ordered) {
    if (elementCount(shape) * width !== data.byteLength) {
      throw new RangeError(`tensor ${name} is not ${dtype} of the shape [${shape}]`);
    }
    const field = { dtype, shape, data_offsets: [offset, offset + data.byteLength] };
    fields.push(`${JSON.stringify(name)}:${JSON.stringify(field)}`);
    offset += data.byteLength;
  }

  const json = Buffer.from(`{${fields.join(",")}}`);
  const header = Buffer.alloc(Math.ceil(json.length / LENGTH_BYTES) * LENGTH_BYTES, " ");
  header.set(json);
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeBigUInt64LE(BigInt(header.length));
  const bodies = ordered.map(({ data }) =>
    Buffer.from(data.buffer, data.byteOffset, data.byteLength),
  );
  return Buffer.concat([length, header, ...bodies]);
}

/** Checks every size and offset before it allocates. `at` names the file in errors. */
export function decodeSafetensors(bytes: Uint8Array, at: Place): Map<string, DenseArray> {
  if (bytes.length < LENGTH_BYTES) {
    throw damaged(at, `it has only ${bytes.length} bytes`);
  }
  const headerLength = new DataView(bytes.buffer, bytes.byteOffset).getBigUint64(0, true);
  if (headerLength > bytes.length - LENGTH_BYTES) {
    throw damaged(at, `its header claims ${headerLength} of its ${bytes.length} bytes`);
  }
  const bodyStart = LENGTH_BYTES + Number(headerLength);
  const body = bytes.subarray(bodyStart);
  const headers = parseHeaders(bytes.subarray(LENGTH_BYTES, bodyStart), at);
  checkLayout(headers, body.length, at);

  const tensors = new Map<string, DenseArray>();
  for (const { name, type, shape, start, end } of headers) {
    const data = decodeElements(body.subarray(start, end), type, "little", at);
    tensors.set(name, { shape, data, dtype: ELEMENT_TYPES[type].dtype });
  }
  return tensors;
}

export const safetensors: NamedFormat = {
  name: "safetensors",
  extension: ".safetensors",
  holds: "named",
  loadOptions: [],
  saveOptions: [],
  // The format has no mark, but the upper bytes of a header's length are zero.
  recognizes: (start) => start.toString("latin1", 4, LENGTH_BYTES + 1) === "\0\0\0\0{",
  decode: decodeSafetensors,

  encode(arrays, at) {
    if (arrays.has(METADATA_KEY)) {
      throw unusableName(METADATA_KEY, "safetensors", at);
    }
    return encodeSafetensors(arrays);
  },
};

function typeOf({ dtype = "float32" }: StoredTensor): {
  dtype: string;
  rank: number;
  width: number;
} {
  const rank = Object.keys(TYPE_NAMES).indexOf(dtype);
  return { dtype: TYPE_NAMES[dtype], rank, width: ELEMENT_TYPES[dtype].bytes };
}

function elementCount(shape: readonly number[]): number {
  return shape.reduce((count, size) => count * size, 1);
}

function parseHeaders(bytes: Uint8Array, at: Place): TensorHeader[] {
  let header: unknown;
  try {
    header = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    throw damaged(at, "its header is not JSON");
  }
  if (typeof header !== "object" || header === null || Array.isArray(header)) {
    throw damaged(at, "its header is not a JSON object");
  }
  return Object.entries(header)
    .filter(([name]) => name !== METADATA_KEY)
    .map(([name, field]) => parseTensorHeader(name, field ?? {}, at));
}

function parseTensorHeader(name: string, field: Record<string, unknown>, at: Place): TensorHeader {
  const { shape, data_offsets: offsets } = field;
  const [start, end, ...extra] = isSizeList(offsets) ? offsets : [];
  if (!isSizeList(shape) || start === undefined || end === undefined || extra.length > 0) {
    throw damaged(at, `tensor ${quote(name)} lacks a valid shape or offsets`);
  }
  const type = typeNamed(TYPE_NAMES, field.dtype);
  if (type === undefined) {
    const typeName = typeof field.dtype === "string" ? field.dtype : "";
    throw unsupportedType(`tensor ${quote(name)}`, typeName, at);
  }
  const needed = elementCount(shape) * ELEMENT_TYPES[type].bytes;
  if (end - start !== needed) {
    throw damaged(at, `tensor ${quote(name)} needs ${needed} bytes but has ${end - start}`);
  }
  return { name, type, shape, start, end };
}

function isSizeList(value: unknown): value is number[] {
  return Array.isArray(value) && value.every((size) => Number.isSafeInteger(size) && size >= 0);
}

/** The format asks that tensors fill the body exactly, with no gap and no overlap. */
function checkLayout(headers: readonly TensorHeader[], bodyLength: number, at: Place): void {
  let filled = 0;
  for (const { name, start, end } of headers.toSorted(
    (a, b) => a.start - b.start || a.end - b.end,
  )) {
    if (start !== filled) {
      throw damaged(at, `tensor ${quote(name)} starts at byte ${start}, not at ${filled}`);
    }
    filled = end;
  }
  if (filled !== bodyLength) {
    throw damaged(at, `its tensors need ${filled} bytes but it holds ${bodyLength}`);
  }
}

function damaged(at: Place, reason: string): UserError {
  return damagedFile("safetensors", at, reason);
}
