import { type Place, quote, UserError } from "../../support/errors.js";

/** In the order that the reference writer lays tensors out, which keeps each one aligned. */
const ARRAY_TYPES = {
  I64: BigInt64Array,
  F64: Float64Array,
  F32: Float32Array,
  I32: Int32Array,
  U8: Uint8Array,
} as const;

type Dtype = keyof typeof ARRAY_TYPES;
const DTYPES = Object.keys(ARRAY_TYPES) as Dtype[];

export interface StoredTensor {
  readonly shape: readonly number[];
  /** Row-major. */
  readonly data: BigInt64Array | Float64Array | Float32Array | Int32Array | Uint8Array;
}

interface TensorHeader {
  readonly name: string;
  readonly dtype: Dtype;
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
  for (const { name, shape, data, dtype } of ordered) {
    if (elementCount(shape) !== data.length) {
      throw new RangeError(`tensor ${name} has shape [${shape}] but ${data.length} values`);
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
export function decodeSafetensors(bytes: Uint8Array, at: Place): Map<string, StoredTensor> {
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

  const tensors = new Map<string, StoredTensor>();
  for (const { name, dtype, shape, start, end } of headers) {
    // Copied, because the bytes need not be aligned for the element type.
    const { buffer } = new Uint8Array(body.subarray(start, end));
    tensors.set(name, { shape, data: new ARRAY_TYPES[dtype](buffer) });
  }
  return tensors;
}

function typeOf({ data }: StoredTensor): { dtype: Dtype | undefined; rank: number } {
  const rank = DTYPES.findIndex((dtype) => data instanceof ARRAY_TYPES[dtype]);
  return { dtype: DTYPES[rank], rank };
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
  const dtype = DTYPES.find((known) => known === field.dtype);
  if (dtype === undefined) {
    throw new UserError({
      code: "unsupported-dtype",
      at,
      message: `tensor ${quote(name)} has the element type ${quote(String(field.dtype))}`,
      hint: `Save it as one of ${DTYPES.join(", ")}.`,
    });
  }
  const needed = elementCount(shape) * ARRAY_TYPES[dtype].BYTES_PER_ELEMENT;
  if (end - start !== needed) {
    throw damaged(at, `tensor ${quote(name)} needs ${needed} bytes but has ${end - start}`);
  }
  return { name, dtype, shape, start, end };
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
  return new UserError({
    code: "damaged-safetensors",
    at,
    message: `not a whole safetensors file: ${reason}`,
    hint: "Copy or download the file again.",
  });
}
