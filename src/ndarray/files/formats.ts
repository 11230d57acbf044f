// Which format a call means, and whether its options apply to that format.

import { extname } from "node:path";
import * as z from "zod";
import { DTYPES } from "../../engine/dtype.js";
import { type Place, quote, UserError } from "../../support/errors.js";
import { suggestName } from "../../support/suggest.js";
import { csv } from "./csv.js";
import type { ArrayFormat, LoadArrayOptions, SaveArrayOptions } from "./format.js";
import { nd4jDataSet } from "./nd4j/data-set.js";
import { nd4jSerde } from "./nd4j/serde.js";
import { nd4jStream } from "./nd4j/stream.js";
import { npy } from "./npy.js";
import { npz } from "./npz.js";
import { safetensors } from "./safetensors.js";

const FORMATS: readonly ArrayFormat[] = [
  npy,
  npz,
  csv,
  safetensors,
  nd4jStream,
  nd4jSerde,
  nd4jDataSet,
];
const FORMAT_NAMES = FORMATS.map(({ name }) => name);

const optionValues = z
  .object({
    dtype: z.enum(DTYPES),
    delimiter: z.string().regex(/^[^\w.+\-"\r\n]+$/, "expected text that no number contains"),
    header: z.boolean(),
    skipMetadata: z.boolean(),
    compress: z.boolean(),
  })
  .partial();

function formatNamed(name: string, at: Place): ArrayFormat {
  const format = FORMATS.find((candidate) => candidate.name === name);
  if (format === undefined) {
    const message = `unknown array format ${quote(String(name))}`;
    const hint = suggestName(String(name), FORMAT_NAMES);
    throw new UserError({ code: "unknown-format", at, message, hint });
  }
  return format;
}

/** `holds` settles an extension that two formats share. */
function formatByExtension(at: Place, holds: ArrayFormat["holds"]): ArrayFormat {
  const extension = extname(at.file ?? "").toLowerCase();
  const candidates = FORMATS.filter((format) => format.extension === extension);
  const format = candidates.find((candidate) => candidate.holds === holds) ?? candidates[0];
  if (format === undefined) {
    throw new UserError({
      code: "unknown-format",
      at,
      message: "cannot tell which array format is meant",
      hint: `Set the \`format\` option to one of ${FORMAT_NAMES.join(", ")}.`,
    });
  }
  return format;
}

function checkOptions(options: object, valid: readonly string[], format: string, at: Place): void {
  for (const [key, value] of Object.entries(options)) {
    if (key !== "format" && value !== undefined && !valid.includes(key)) {
      const message = `the option ${quote(key)} has no effect on ${format}`;
      throw new UserError({ code: "bad-option", at, message, hint: suggestName(key, valid) });
    }
  }
  const [issue] = optionValues.safeParse(options).error?.issues ?? [];
  if (issue !== undefined) {
    const message = `the option ${quote(issue.path.join("."))}: ${issue.message}`;
    throw new UserError({ code: "bad-option", at, message, hint: "Correct its value." });
  }
}

export function formatToLoad(bytes: Uint8Array, at: Place, options: LoadArrayOptions): ArrayFormat {
  const start = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const known =
    options.format === undefined
      ? FORMATS.find((candidate) => candidate.recognizes(start))
      : formatNamed(options.format, at);
  const format = known ?? formatByExtension(at, "one");
  checkOptions(options, format.loadOptions, format.name, at);
  return format;
}

export function formatToSave(
  holds: ArrayFormat["holds"],
  at: Place,
  options: SaveArrayOptions,
): ArrayFormat {
  const format =
    options.format === undefined ? formatByExtension(at, holds) : formatNamed(options.format, at);
  checkOptions(options, format.saveOptions, format.name, at);
  return format;
}
