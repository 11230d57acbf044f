// One table of a FlatBuffer. The library trusts every offset, so each is checked here.

import { ByteBuffer } from "flatbuffers";

const OFFSET_BYTES = 4;

/** A field goes by its position in the schema. A RangeError means that the file is damaged. */
export class FlatTable {
  private constructor(
    private readonly buffer: ByteBuffer,
    private readonly start: number,
  ) {
    this.expect(start, OFFSET_BYTES);
    const fields = start - buffer.readInt32(start);
    this.expect(fields, buffer.readUint16(fields));
  }

  static root(bytes: Uint8Array): FlatTable {
    const buffer = new ByteBuffer(bytes);
    return new FlatTable(buffer, buffer.__indirect(0));
  }

  byte(field: number): number {
    const at = this.locate(field, 1);
    return at === undefined ? 0 : this.buffer.readInt8(at);
  }

  int(field: number): number {
    const at = this.locate(field, 4);
    return at === undefined ? 0 : this.buffer.readInt32(at);
  }

  table(field: number): FlatTable | undefined {
    const at = this.locate(field, OFFSET_BYTES);
    return at === undefined ? undefined : this.tableAt(at);
  }

  bytes(field: number): Uint8Array {
    const { first, count } = this.vector(this.locate(field, OFFSET_BYTES), 1);
    return this.buffer.bytes().subarray(first, first + count);
  }

  text(field: number): string {
    return this.textAt(this.locate(field, OFFSET_BYTES));
  }

  texts(field: number): string[] {
    return this.list(field, OFFSET_BYTES, (at) => this.textAt(at));
  }

  tables(field: number): FlatTable[] {
    return this.list(field, OFFSET_BYTES, (at) => this.tableAt(at));
  }

  ints(field: number): number[] {
    return this.list(field, 4, (at) => this.buffer.readInt32(at));
  }

  longs(field: number): number[] {
    return this.list(field, 8, (at) => Number(this.buffer.readInt64(at)));
  }

  doubles(field: number): number[] {
    return this.list(field, 8, (at) => this.buffer.readFloat64(at));
  }

  private tableAt(at: number): FlatTable {
    return new FlatTable(this.buffer, this.buffer.__indirect(at));
  }

  private textAt(at: number | undefined): string {
    const { first, count } = this.vector(at, 1);
    return new TextDecoder().decode(this.buffer.bytes().subarray(first, first + count));
  }

  private list<Item>(field: number, width: number, read: (at: number) => Item): Item[] {
    const { first, count } = this.vector(this.locate(field, OFFSET_BYTES), width);
    return Array.from({ length: count }, (_, index) => read(first + index * width));
  }

  private vector(at: number | undefined, width: number): { first: number; count: number } {
    if (at === undefined) {
      return { first: 0, count: 0 };
    }
    const [first, count] = [this.buffer.__vector(at), this.buffer.__vector_len(at)];
    this.expect(first, count * width);
    return { first, count };
  }

  private locate(field: number, width: number): number | undefined {
    // The table of fields starts with two sizes, and has two bytes for each entry.
    const offset = this.buffer.__offset(this.start, 2 * (field + 2));
    if (offset === 0) {
      return undefined;
    }
    this.expect(this.start + offset, width);
    return this.start + offset;
  }

  private expect(start: number, length: number): void {
    if (!(start >= 0 && length >= 0 && start + length <= this.buffer.capacity())) {
      throw new RangeError(`${length} bytes from ${start} lie outside the file`);
    }
  }
}
