// The bytes that a runner embeds for one model. native/runner reads them back in the same order.

import { bytesOf } from "../../support/bytes.js";

export const IMAGE_ALIGNMENT = 64;

/** Every number and flag is a float64. A text or a list starts with its length. */
export type Item = number | boolean | string | readonly Item[] | Fields | ArrayBufferView;

/** Items one after another, with no length before them. */
export class Fields {
  constructor(readonly items: readonly Item[]) {}
}

export function fields(...items: readonly Item[]): Fields {
  return new Fields(items);
}

export function encodeImage(root: Item): Buffer {
  const parts: Uint8Array[] = [];
  let length = 0;
  const append = (bytes: Uint8Array): void => {
    parts.push(bytes);
    length += bytes.length;
  };
  const write = (item: Item): void => {
    if (typeof item === "number" || typeof item === "boolean") {
      append(new Uint8Array(Float64Array.of(Number(item)).buffer));
    } else if (typeof item === "string") {
      write(Buffer.byteLength(item));
      append(Buffer.from(item));
    } else if (ArrayBuffer.isView(item)) {
      append(new Uint8Array((IMAGE_ALIGNMENT - (length % IMAGE_ALIGNMENT)) % IMAGE_ALIGNMENT));
      append(bytesOf(item));
      append(new Uint8Array(IMAGE_ALIGNMENT));
    } else {
      for (const inner of item instanceof Fields ? item.items : [item.length, ...item]) {
        write(inner);
      }
    }
  };
  write(root);
  return Buffer.concat(parts);
}
