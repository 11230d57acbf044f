// CIFAR's binary form: records of labels, then a plane each of red, green and blue.

import { dirname } from "node:path";
import { factsOf } from "../../../support/data-files.js";
import { escapeControls } from "../../../support/errors.js";
import { itemAt, range } from "../../../support/lists.js";
import { joinPath } from "../../../support/uri.js";
import { CIFAR_RECORD_BYTES } from "../signatures.js";
import { bytesPerImage, type ImageContext } from "../types.js";
import { badFile, gatherPixels, type PackedFile, readWhole } from "./file.js";
import { linesOf } from "./labels.js";

const SHAPE = { height: 32, width: 32, channels: 3 };
const PLANES = { row: 32, column: 1, channel: 1024 };
const COARSE_CLASS_COUNT = 20;

/** `classCounts` has an entry for each label byte. The last is the label that is used by default. */
const VARIANTS = [
  { record: CIFAR_RECORD_BYTES.ten, classCounts: [10], namesFile: "batches.meta.txt" },
  {
    record: CIFAR_RECORD_BYTES.hundred,
    classCounts: [COARSE_CLASS_COUNT, 100],
    namesFile: "fine_label_names.txt",
  },
];

type Variant = (typeof VARIANTS)[number];

function variantOf(bytes: Uint8Array, path: string): Variant {
  const whole = VARIANTS.filter(({ record }) => bytes.length % record === 0);
  // Some sizes suit both, and then only the true one has labels where it looks for them.
  const plausible = whole.find(({ record, classCounts }) =>
    range(bytes.length / record).every((index) =>
      classCounts.every((count, byte) => itemAt(bytes, index * record + byte) < count),
    ),
  );
  const variant = plausible ?? whole[0];
  if (variant === undefined) {
    throw badFile(
      path,
      `${bytes.length} bytes are not whole records of CIFAR-10 or CIFAR-100`,
      "Download the binary version again; the Python version is another format.",
    );
  }
  return variant;
}

export async function readCifar(
  path: string,
  givenNames: string | undefined,
  context: ImageContext,
): Promise<PackedFile> {
  const bytes = await readWhole(path, context);
  const { record, classCounts, namesFile } = variantOf(bytes, path);
  const beside = joinPath(dirname(path), namesFile);
  const namesPath = givenNames ?? ((await factsOf(beside)) ? beside : undefined);
  const names =
    namesPath === undefined
      ? range(256).map(String)
      : linesOf(await readWhole(namesPath, context), namesPath);
  const labelByte = names.length === COARSE_CLASS_COUNT ? 0 : classCounts.length - 1;
  const count = bytes.length / record;
  const labels = range(count).map((index) => {
    const number = itemAt(bytes, index * record + labelByte);
    const name = names[number];
    if (name === undefined) {
      const known = `${escapeControls(String(namesPath))} has ${names.length} names`;
      const hint = "Give the file of class names that came with these images.";
      throw badFile(path, `image ${index} has the class ${number}, and ${known}`, hint);
    }
    return name;
  });
  const pixelsAt = (index: number): Uint8Array => {
    const end = (index + 1) * record;
    return gatherPixels(bytes.subarray(end - bytesPerImage(SHAPE), end), SHAPE, PLANES);
  };
  return { path, count, shape: SHAPE, labels, pixelsAt };
}
