import { TemporaryFile } from "../../../support/temporary-file.js";
import { countCharacters, type Row } from "../rows.js";

const MOST_HELD_BYTES = 2 ** 22;
const CELL_OVERHEAD_BYTES = 32;

/** The rows of one key, to be read many times. A key with very many keeps most of them on disk. */
export class Backlog<Item extends Row> {
  count = 0;
  #held: Item[] = [];
  #heldBytes = 0;
  #file: TemporaryFile | undefined;
  #blocks: { readonly offset: number; readonly length: number }[] = [];

  add(item: Item): void {
    this.count += 1;
    this.#held.push(item);
    this.#heldBytes += countCharacters(item) + item.cells.length * CELL_OVERHEAD_BYTES;
    if (this.#heldBytes > MOST_HELD_BYTES) {
      this.#file ??= new TemporaryFile();
      const bytes = Buffer.from(JSON.stringify(this.#held));
      this.#blocks.push({ offset: this.#file.bytes, length: bytes.length });
      this.#file.append(bytes);
      this.#held = [];
      this.#heldBytes = 0;
    }
  }

  *[Symbol.iterator](): Generator<Item, void> {
    for (const { offset, length } of this.#blocks) {
      yield* JSON.parse(String(this.#file?.read(offset, length)));
    }
    yield* this.#held;
  }

  close(): void {
    this.#file?.close();
  }
}
