import { UserError } from "../../support/errors.js";

export const LARGEST_MARKUP_BYTES = 64 * 2 ** 20;

/** A page, a feed or a list of links, which is parsed whole. A small gzip file can be endless. */
export async function markupBytes(chunks: AsyncIterable<Buffer>, file: string): Promise<Buffer> {
  const held: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    held.push(chunk);
    size += chunk.length;
    if (size > LARGEST_MARKUP_BYTES) {
      throw new UserError({
        code: "document-too-large",
        at: { file },
        message: `it is read whole, and is longer than the limit of ${LARGEST_MARKUP_BYTES / 2 ** 20} MiB`,
        hint: "Split it into several files.",
      });
    }
  }
  return Buffer.concat(held);
}
