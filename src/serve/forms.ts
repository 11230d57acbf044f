// The files that a request uploads.

import type { FastifyRequest } from "fastify";
import { quote, UserError } from "../support/errors.js";
import { parseJson, rowsIn } from "./bodies.js";
import { badRequest, tooLarge } from "./errors.js";

/** The parts of a form that hold the rows. Any other file is an image or a clip. */
const TABLE_PART = "data";
const ROWS_PART = "rows";

export interface Upload {
  readonly part: string;
  readonly name: string;
  readonly content: Buffer;
}

interface Form {
  readonly files: readonly Upload[];
  readonly rows?: unknown;
}

/** A body that is one file counts as a form with that file alone. */
export async function readForm(request: FastifyRequest, limit: number): Promise<Form> {
  if (Buffer.isBuffer(request.body)) {
    return { files: [{ part: TABLE_PART, name: "body", content: request.body }] };
  }
  const files: Upload[] = [];
  let rows: unknown;
  let bytes = 0;
  try {
    for await (const part of request.parts()) {
      if (part.type === "file") {
        const content = await part.toBuffer();
        files.push({ part: part.fieldname, name: part.filename || part.fieldname, content });
        bytes += content.length;
      } else {
        const text = typeof part.value === "string" ? part.value : JSON.stringify(part.value);
        bytes += part.valueTruncated ? Number.POSITIVE_INFINITY : text.length;
        rows = part.fieldname === ROWS_PART && bytes <= limit ? rowsIn(parseJson(text)) : rows;
      }
      if (bytes > limit) {
        throw tooLarge(limit);
      }
    }
  } catch (error) {
    const isKnown = error instanceof UserError || Object.hasOwn(error as object, "statusCode");
    throw isKnown ? error : badRequest("the form is damaged or cut short", "Send it again.");
  }
  if (files.length === 0 && rows === undefined) {
    throw badRequest("the form holds no file", "Attach one, as with curl -F data=@new.csv.");
  }
  return { files, rows };
}

export function tableAmong(files: readonly Upload[]): Upload {
  const [table, another] =
    files.length === 1 ? files : files.filter(({ part }) => part === TABLE_PART);
  if (table === undefined || another !== undefined) {
    throw badRequest(
      "it is unclear which of the files is the table",
      `Send one table as the part ${quote(TABLE_PART)}, and the images that it names as other parts.`,
    );
  }
  return table;
}

export function byName(files: readonly Upload[]): Map<string, Buffer> {
  const contents = new Map<string, Buffer>();
  for (const { name, content } of files) {
    if (contents.has(name)) {
      throw badRequest(`two files are named ${quote(name)}`, "Give each a name of its own.");
    }
    contents.set(name, content);
  }
  return contents;
}
