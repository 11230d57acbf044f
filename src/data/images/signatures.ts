// Tells formats apart by their first bytes.

import { factsOf } from "../../support/data-files.js";
import { peek, readBytes } from "../readers/bytes.js";

const HEAD_BYTES = 12;

const PICTURE_STARTS = [
  /^ffd8ff/, // JPEG
  /^89504e470d0a1a0a/, // PNG
  /^52494646.{8}57454250/, // WebP
  /^(49492[ab]00|4d4d002[ab])/, // TIFF
  /^474946383[79]61/, // GIF
];

const PICTURE_NAME = /\.(jpe?g|jfif|png|webp|tiff?|gif)$/i;

export const PICTURE_KINDS = "JPEG, PNG, WebP, TIFF or GIF";

/** A label byte or two, then 32 x 32 x 3 pixels. */
export const CIFAR_RECORD_BYTES = { ten: 3073, hundred: 3074 } as const;

function hexOfHead(bytes: Uint8Array): string {
  return Buffer.from(bytes.subarray(0, HEAD_BYTES)).toString("hex");
}

export function startsAsPicture(bytes: Uint8Array): boolean {
  const head = hexOfHead(bytes);
  return PICTURE_STARTS.some((start) => start.test(head));
}

export function startsAsIdx(bytes: Uint8Array): boolean {
  return /^00000[89b-e]0[1-4]/.test(hexOfHead(bytes));
}

export function startsAsNpy(bytes: Uint8Array): boolean {
  return hexOfHead(bytes).startsWith("934e554d5059");
}

export function isNamedAsPicture(path: string): boolean {
  return PICTURE_NAME.test(path);
}

/** The first bytes after any gzip. Empty for a pipe, which looking would use up. */
export async function headOf(path: string): Promise<Uint8Array> {
  const found = await factsOf(path);
  if (found?.isFile() !== true) {
    return new Uint8Array();
  }
  const chunks = readBytes({ path });
  try {
    return (await peek(chunks, HEAD_BYTES)).head;
  } catch {
    // Whoever reads the whole file tells what is wrong with it.
    return new Uint8Array();
  } finally {
    await chunks.return();
  }
}
