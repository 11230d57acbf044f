// The form of ND4J's `DataSet.save`: a byte of flags, then each array that is present as a stream.

import type { StridedArray } from "../../../ops/leaves.js";
import { quote, UserError } from "../../../support/errors.js";
import { suggestName } from "../../../support/suggest.js";
import { ByteReader } from "../byte-reader.js";
import type { NamedFormat } from "../format.js";
import { startsWithBuffer } from "./data-buffer.js";
import { encodeStreamArray, readStreamArray } from "./stream.js";

/** In the order of the file. */
const PART_FLAGS = new Map([
  ["features", 1 << 0],
  ["labels", 1 << 1],
  ["featuresMask", 1 << 3],
  ["labelsMask", 1 << 4],
]);
const LABELS_ARE_FEATURES = 1 << 2;
/** Example metadata and label names, which follow the arrays as serialised Java objects. */
const JAVA_OBJECTS = (1 << 5) | (1 << 6);

export const nd4jDataSet: NamedFormat = {
  name: "nd4j-dataset",
  extension: ".bin",
  holds: "named",
  loadOptions: ["skipMetadata"],
  saveOptions: [],
  recognizes: (start) => startsWithBuffer(start.subarray(1)),

  decode(bytes, at, { skipMetadata = false }) {
    const reader = new ByteReader(bytes, "big", "ND4J DataSet", at);
    const flags = reader.unsigned(1);
    const arrays = new Map<string, StridedArray>();
    for (const [name, flag] of PART_FLAGS) {
      if ((flags & flag) !== 0) {
        arrays.set(name, readStreamArray(reader));
      }
    }
    const features = arrays.get("features");
    if ((flags & LABELS_ARE_FEATURES) !== 0 && features !== undefined && !arrays.has("labels")) {
      arrays.set("labels", features);
    }
    if ((flags & JAVA_OBJECTS) === 0) {
      reader.finish();
    } else if (!skipMetadata) {
      throw new UserError({
        code: "java-metadata",
        at,
        message: "the data set also holds label names or example metadata, as Java objects",
        hint: "Pass { skipMetadata: true } to load its arrays without them.",
      });
    }
    return arrays;
  },

  encode(arrays, at) {
    const unknown = [...arrays.keys()].find((name) => !PART_FLAGS.has(name));
    if (unknown !== undefined) {
      throw new UserError({
        code: "bad-array-name",
        at,
        message: `an ND4J data set has no part named ${quote(unknown)}`,
        hint: suggestName(unknown, [...PART_FLAGS.keys()]),
      });
    }
    let flags = 0;
    const parts: Uint8Array[] = [];
    for (const [name, flag] of PART_FLAGS) {
      const array = arrays.get(name);
      if (name === "labels" && array !== undefined && array === arrays.get("features")) {
        flags |= LABELS_ARE_FEATURES;
      } else if (array !== undefined) {
        flags |= flag;
        parts.push(encodeStreamArray(array));
      }
    }
    return Buffer.concat([Buffer.of(flags), ...parts]);
  },
};
