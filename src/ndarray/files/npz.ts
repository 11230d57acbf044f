// NumPy's archive: a zip with one .npy entry for each array.

import { type Zippable, zipSync } from "fflate";
import type { StridedArray } from "../../ops/leaves.js";
import { escapeControls, quote, UserError } from "../../support/errors.js";
import { unzipChecked } from "./checked-zip.js";
import type { NamedFormat } from "./format.js";
import { decodeNpy, encodeNpy } from "./npy.js";
import { unusableName } from "./problems.js";

const SUFFIX = ".npy";
const LONGEST_ENTRY_NAME = 0xffff;

export const npz: NamedFormat = {
  name: "npz",
  extension: ".npz",
  holds: "named",
  loadOptions: [],
  saveOptions: ["compress"],
  // A zip with no entries starts with its directory's end.
  recognizes: (start) => ["PK\x03\x04", "PK\x05\x06"].includes(start.toString("latin1", 0, 4)),

  decode(bytes, at) {
    const arrays = new Map<string, StridedArray>();
    for (const [entry, content] of unzipChecked(bytes, ".npz", at)) {
      if (!entry.endsWith(SUFFIX)) {
        throw new UserError({
          code: "not-an-array-file",
          at,
          message: `this zip holds ${quote(entry)}, which is not a .npy file`,
          hint: "Give a file that numpy.savez or saveArrays wrote.",
        });
      }
      const file = `${at.file ?? "zip"} (${escapeControls(entry)})`;
      arrays.set(entry.slice(0, -SUFFIX.length), decodeNpy(content, { file }));
    }
    return arrays;
  },

  encode(arrays, at, { compress = false }) {
    const entries: Zippable = {};
    for (const [name, array] of arrays) {
      // Python cuts an entry's name at a NUL.
      if (name.includes("\0") || Buffer.byteLength(name + SUFFIX) > LONGEST_ENTRY_NAME) {
        throw unusableName(name, ".npz", at);
      }
      entries[name + SUFFIX] = encodeNpy(array);
    }
    // A fixed local time, so that equal arrays give equal bytes in any time zone.
    return zipSync(entries, { level: compress ? 6 : 0, mtime: new Date(2000, 0, 1, 12) });
  },
};
