// The bytes of a request: unpacked within the limit, and parsed.

import { promisify } from "node:util";
import { unzip } from "node:zlib";
import type { FastifyRequest } from "fastify";
import { escapeControls, UserError } from "../support/errors.js";
import { parseShallowJson } from "../support/nesting.js";
import { badRequest, tooLarge } from "./errors.js";

export function parseJson(text: string): unknown {
  try {
    return parseShallowJson(text);
  } catch (error) {
    if (error instanceof UserError) {
      throw error;
    }
    const reason = escapeControls((error as Error).message);
    throw badRequest(`the body is not JSON (${reason})`, "Correct it, or its Content-Type.");
  }
}

export function isEncoded({ headers }: FastifyRequest): boolean {
  const encoding = headers["content-encoding"];
  return encoding === "gzip" || encoding === "deflate";
}

export async function unpack(content: Buffer, limit: number): Promise<Buffer> {
  try {
    return await promisify(unzip)(content, { maxOutputLength: limit });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE"
      ? tooLarge(limit)
      : badRequest("the compressed data is damaged", "Send it again.");
  }
}

function isGzip(content: Buffer): boolean {
  return content[0] === 0x1f && content[1] === 0x8b;
}

/** A table's reader would unpack gzip itself, but without a limit. */
export async function withoutGzip(content: Buffer, limit: number): Promise<Buffer> {
  const plain = isGzip(content) ? await unpack(content, limit) : content;
  if (isGzip(plain)) {
    throw badRequest("the file is compressed twice", "Compress it once, or not at all.");
  }
  return plain;
}

/** The rows of a JSON body, which may also be their bare list. */
export function rowsIn(body: unknown): unknown {
  return Array.isArray(body) ? body : (body as { rows?: unknown } | null | undefined)?.rows;
}
