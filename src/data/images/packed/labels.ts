import { isUtf8 } from "node:buffer";
import { decodeNpy } from "../../../ndarray/files/npy.js";
import { UserError } from "../../../support/errors.js";
import { startsAsIdx, startsAsNpy } from "../signatures.js";
import { badFile } from "./file.js";
import { decodeIdx } from "./idx.js";

/** One label for each image, from IDX, .npy or lines of text. */
export function decodeLabels(bytes: Uint8Array, file: string): string[] {
  if (!startsAsIdx(bytes) && !startsAsNpy(bytes)) {
    return linesOf(bytes, file);
  }
  const { shape, data } = startsAsIdx(bytes) ? decodeIdx(bytes, file) : decodeNpy(bytes, { file });
  if (data.length !== shape[0]) {
    throw badFile(
      file,
      `expected one label for each image, found the shape [${shape.join(", ")}]`,
      "Give the file of labels, with a class number in place of each one-hot row.",
    );
  }
  const labels = Array.from<number | bigint, string>(data, String);
  if (labels.includes("NaN")) {
    const message = `the label of image ${labels.indexOf("NaN")} is NaN`;
    throw badFile(file, message, "Give it a label, or remove the image.");
  }
  return labels;
}

export function linesOf(bytes: Uint8Array, file: string): string[] {
  const content = Buffer.from(bytes);
  if (!isUtf8(content)) {
    throw badFile(file, "this is not UTF-8 text", "Give a file with one label on each line.");
  }
  const lines = content.toString().trimEnd().split("\n");
  const labels = lines.map((line) => line.trim());
  if (labels.includes("")) {
    throw new UserError({
      code: "no-label",
      at: { file, line: labels.indexOf("") + 1 },
      message: "this line has no label",
      hint: "Write one label on each line.",
    });
  }
  return labels;
}
