// Reads a zip laid out as Lathe writes it: nothing compressed, no comments and no extra fields.
// fflate reads any other, but takes longer to load than a small model takes to open.

const END = { signature: 0x06054b50, bytes: 22, entries: 8, directory: 16 };
const RECORD = {
  signature: 0x02014b50,
  bytes: 46,
  method: 10,
  sizes: 20,
  name: 28,
  comment: 32,
  offset: 42,
};
const HEADER = { signature: 0x04034b50, bytes: 30, name: 26 };
const PLAIN_NAME = /^[a-z][\w./-]*$/;

/** Null unless the entries and then their directory fill the file exactly. */
export function readStoredZip(bytes: Uint8Array, most: number): Map<string, Uint8Array> | null {
  const zip = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const end = zip.length - END.bytes;
  if (end < 0 || zip.readUInt32LE(end) !== END.signature) {
    return null;
  }
  const count = zip.readUInt16LE(end + END.entries);
  const directory = zip.readUInt32LE(end + END.directory);
  const entries = new Map<string, Uint8Array>();
  let record = directory;
  let header = 0;
  while (record + RECORD.bytes <= end && header + HEADER.bytes <= directory) {
    const entry = entryAt(zip, record, header);
    if (entry === null || entries.size === most) {
      return null;
    }
    const start = header + HEADER.bytes + entry.name.length;
    header = start + entry.size;
    record += RECORD.bytes + entry.name.length;
    // A copy, so that it is aligned for any type of array.
    entries.set(entry.name, new Uint8Array(zip.subarray(start, header)));
  }
  return record === end && header === directory && entries.size === count ? entries : null;
}

interface Entry {
  readonly name: string;
  readonly size: number;
}

function entryAt(zip: Buffer, record: number, header: number): Entry | null {
  const size = zip.readUInt32LE(record + RECORD.sizes);
  // Read as 32 bits, a name's length includes that of the extra field, which must be 0.
  const nameLength = zip.readUInt32LE(record + RECORD.name);
  const isPlain =
    zip.readUInt32LE(record) === RECORD.signature &&
    zip.readUInt16LE(record + RECORD.method) === 0 &&
    zip.readUInt32LE(record + RECORD.sizes + 4) === size &&
    zip.readUInt16LE(record + RECORD.comment) === 0 &&
    zip.readUInt32LE(record + RECORD.offset) === header &&
    zip.readUInt32LE(header) === HEADER.signature &&
    zip.readUInt32LE(header + HEADER.name) === nameLength &&
    nameLength <= 0xffff;
  if (!isPlain) {
    return null;
  }
  const name = zip.toString("latin1", record + RECORD.bytes, record + RECORD.bytes + nameLength);
  return PLAIN_NAME.test(name) ? { name, size } : null;
}
