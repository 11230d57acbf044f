// Features, labels and their masks in one file.

import { formatShape } from "../../graph/shape.js";
import { quote, UserError } from "../../support/errors.js";
import { suggestName } from "../../support/suggest.js";
import { NDArray } from "../ndarray.js";
import { loadArrays, saveArrays } from "./arrays.js";
import type { LoadArrayOptions, SaveArrayOptions } from "./format.js";
import { formatToSave } from "./formats.js";

/** The first axis of each array counts the examples. */
export interface DataSet {
  readonly features: NDArray;
  readonly labels?: NDArray;
  readonly featuresMask?: NDArray;
  readonly labelsMask?: NDArray;
}

const PARTS = ["features", "labels", "featuresMask", "labelsMask"];
const VERSION_NAME = "latheDataSetVersion";
const VERSION = 1;

function badDataSet(file: string, message: string, hint: string): UserError {
  return new UserError({ code: "bad-data-set", at: { file }, message, hint });
}

function checkParts(parts: Readonly<Record<string, NDArray>>, file: string): DataSet {
  for (const [name, array] of Object.entries(parts)) {
    if (!PARTS.includes(name)) {
      const message = `a data set has no part named ${quote(name)}`;
      throw badDataSet(file, message, suggestName(name, PARTS));
    }
    if (!(array instanceof NDArray) || array.shape.length === 0) {
      const hint = "Give an NDArray whose first axis counts the examples.";
      throw badDataSet(file, `${quote(name)} is not an array with at least one axis`, hint);
    }
  }
  const { features } = parts;
  if (features === undefined) {
    throw badDataSet(file, "the data set has no features", 'Name one array "features".');
  }
  for (const [name, { shape }] of Object.entries(parts)) {
    if (shape[0] !== features.shape[0]) {
      const shapes = `${formatShape(shape)} and "features" ${formatShape(features.shape)}`;
      const hint = "Give every part one row for each example.";
      throw badDataSet(file, `${quote(name)} has the shape ${shapes}`, hint);
    }
  }
  return { ...parts, features };
}

/** Writes `.npz`, `.safetensors`, or ND4J's form as `.bin`. */
export async function saveDataSet(
  file: string,
  dataSet: DataSet,
  options: SaveArrayOptions = {},
): Promise<void> {
  const present = Object.entries(dataSet).filter(([, array]) => array !== undefined);
  const arrays: Record<string, NDArray> = Object.fromEntries(present);
  checkParts(arrays, file);
  // ND4J's layout is fixed, and has no room for a version.
  if (formatToSave("named", { file }, options).name !== "nd4j-dataset") {
    arrays[VERSION_NAME] = new NDArray({ data: Int32Array.of(VERSION), dtype: "int32", shape: [] });
  }
  await saveArrays(file, arrays, options);
}

/** Also reads an archive from another program, if its arrays are named as the parts are. */
export async function loadDataSet(file: string, options: LoadArrayOptions = {}): Promise<DataSet> {
  const { [VERSION_NAME]: stored, ...parts } = await loadArrays(file, options);
  const version = stored === undefined ? VERSION : Number(stored.data[0]);
  if (version !== VERSION) {
    throw new UserError({
      code: "unsupported-version",
      at: { file },
      message: `the data set has format version ${version}, and this Lathe reads ${VERSION}`,
      hint: "Upgrade Lathe.",
    });
  }
  return checkParts(parts, file);
}
