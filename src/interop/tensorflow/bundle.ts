// A SavedModel's variables: an index in LevelDB's table format, and shards of raw values.

import crc32c from "crc-32/crc32c.js";
import protobuf from "protobufjs/light.js";
import { quote } from "../../support/errors.js";
import type { ModelSource } from "../model-source.js";
import { UnsupportedError } from "../problems.js";
import { decode, sizesOf, textOf } from "./messages.js";
import { arrayOfBytes, elementTypeOf, type StoredArray, typeName } from "./tensors.js";

const PREFIX = "variables/variables";
const FOOTER_BYTES = 48;
const TABLE_MARK = "57fb808b247547db";
const WORD_BYTES = 4;

/** Gives the variable that is stored under a key. */
export type Bundle = (key: string) => StoredArray;

export async function openBundle(source: ModelSource): Promise<Bundle> {
  const index = await source.readBeside(`${PREFIX}.index`);
  const table = source.parse("variables.index", () => readTable(index));
  const { numShards = 0, endianness } = source.parse("variables.index", () =>
    decode("BundleHeader", table.get("") ?? new Uint8Array()),
  );
  const shards: Buffer[] = [];
  const padded = (number: number): string => `${number}`.padStart(5, "0");
  for (let shard = 0; shard < numShards; shard++) {
    shards.push(await source.readBeside(`${PREFIX}.data-${padded(shard)}-of-${padded(numShards)}`));
  }
  return (key) => {
    const what = `the variable ${quote(key)}`;
    const stored = table.get(key);
    const entry = stored && source.parse(what, () => decode("BundleEntry", stored));
    const shard = entry && shards[entry.shardId ?? 0];
    if (entry === undefined || shard === undefined) {
      throw source.damaged(`${what} is not in the folder "variables"`);
    }
    const refuse = (reason: string): UnsupportedError =>
      new UnsupportedError(source.path, [{ name: key, type: "a variable", reason }]);
    const type = elementTypeOf(typeName(entry.dtype));
    if (type === undefined) {
      throw refuse(`the type ${typeName(entry.dtype)}`);
    }
    if (endianness || entry.slices.length > 0) {
      throw refuse(endianness ? "big-endian values" : "partitions");
    }
    const bytes = source.slice(shard, entry.offset ?? 0, entry.size ?? 0, what);
    if (maskedChecksum(bytes) !== (entry.crc32c ?? 0)) {
      throw source.damaged(`${what} does not match its checksum`);
    }
    return arrayOfBytes(source, { name: key, type, shape: sizesOf(entry.shape) }, bytes);
  };
}

/** LevelDB rotates and offsets a checksum before it stores it. */
function maskedChecksum(bytes: Uint8Array): number {
  const checksum = crc32c.buf(bytes);
  return (((checksum >>> 15) | (checksum << 17)) + 0xa282ead8) >>> 0;
}

/** The footer points to a block whose values point to the blocks of entries. */
function readTable(file: Buffer): Map<string, Uint8Array> {
  if (file.subarray(-TABLE_MARK.length / 2).toString("hex") !== TABLE_MARK) {
    throw new RangeError("the table has no footer");
  }
  const footer = protobuf.Reader.create(file.subarray(-FOOTER_BYTES));
  // The position and size of a block of metadata come first.
  footer.skip().skip();
  const pointers = [...readBlock(file, footer).values()];
  return new Map(pointers.flatMap((bytes) => [...readBlock(file, protobuf.Reader.create(bytes))]));
}

function readBlock(file: Buffer, pointer: protobuf.Reader): Map<string, Uint8Array> {
  const start = pointer.uint32();
  const end = start + pointer.uint32();
  // After the block come a byte for its compression, which TensorFlow leaves off, and a checksum.
  if (
    file[end] !== 0 ||
    maskedChecksum(file.subarray(start, end + 1)) !== file.readUInt32LE(end + 1)
  ) {
    throw new RangeError("a block does not match its checksum");
  }
  const restartCount = file.readUInt32LE(end - WORD_BYTES);
  const body = file.subarray(start, Math.max(start, end - WORD_BYTES * (restartCount + 1)));
  const reader = protobuf.Reader.create(body);
  const take = (length: number): Uint8Array => body.subarray(reader.pos, reader.skip(length).pos);
  const entries = new Map<string, Uint8Array>();
  let key: Uint8Array = new Uint8Array();
  while (reader.pos < reader.len) {
    const [shared, added, valueLength] = [reader.uint32(), reader.uint32(), reader.uint32()];
    key = Buffer.concat([key.subarray(0, shared), take(added)]);
    entries.set(textOf(key), take(valueLength));
  }
  return entries;
}
