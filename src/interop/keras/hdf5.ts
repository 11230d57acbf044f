// Reads an HDF5 file whole. h5wasm's browser build sees only a file system in its own memory, so
// no link or external storage in a file can reach the disk.

import type { Dataset, Group } from "h5wasm";
import { LARGEST_DEFLATE_RATIO } from "../../ndarray/files/checked-zip.js";
import { LatheError, quote } from "../../support/errors.js";
import { limitExpansion } from "../../support/expansion.js";
import { missingPackage } from "../../support/missing-package.js";
import { damagedImport } from "../problems.js";
import { HDF5_MARK } from "./mark.js";

const PATH_IN_MEMORY = "/model.h5";
/** Hard links can form a cycle, or repeat a group without end. */
const DEEPEST = 48;
const LEAST_BYTES_PER_OBJECT = 16;
const TYPE_CLASSES = { integer: 0, float: 1 };

export interface StoredArray {
  readonly shape: readonly number[];
  readonly data: Float32Array;
}

export interface Hdf5Group {
  /** Only those that are text. */
  readonly attributes: ReadonlyMap<string, readonly string[]>;
  readonly groups: ReadonlyMap<string, Hdf5Group>;
  /** Only those that hold numbers. */
  readonly arrays: ReadonlyMap<string, StoredArray>;
}

export function groupAt(root: Hdf5Group | undefined, path: string): Hdf5Group | undefined {
  const names = path.split("/").filter((name) => name !== "");
  return names.reduce((group, name) => group?.groups.get(name), root);
}

export function arrayAt(root: Hdf5Group, path: string): StoredArray | undefined {
  const start = path.lastIndexOf("/") + 1;
  return groupAt(root, path.slice(0, start))?.arrays.get(path.slice(start));
}

/** `file` names the bytes in errors. */
export async function readHdf5(bytes: Uint8Array, file: string): Promise<Hdf5Group> {
  if (Buffer.from(bytes.subarray(0, HDF5_MARK.length)).toString("latin1") !== HDF5_MARK) {
    throw damagedImport(file, "it does not start as an HDF5 file does");
  }
  const library = await import("h5wasm").catch((cause: unknown) => {
    throw missingPackage("h5wasm, which reads Keras weights, cannot be loaded", cause);
  });
  const engine = await library.ready;
  engine.activate_throwing_error_handler();
  engine.FS.writeFile(PATH_IN_MEMORY, bytes, { canOwn: true } as object);
  try {
    const root = new library.File(PATH_IN_MEMORY, "r");
    try {
      return new TreeReader(library, file, bytes.length).group(root, 0);
    } finally {
      root.close();
    }
  } catch (cause) {
    throw cause instanceof LatheError
      ? cause
      : damagedImport(file, "its HDF5 data is cut short or cannot be read", cause);
  } finally {
    engine.FS.unlink(PATH_IN_MEMORY);
  }
}

class TreeReader {
  private objectsLeft: number;
  private claimedBytes = 0;

  constructor(
    private readonly library: typeof import("h5wasm"),
    private readonly file: string,
    private readonly fileSize: number,
  ) {
    this.objectsLeft = fileSize / LEAST_BYTES_PER_OBJECT;
  }

  group(group: Group, depth: number): Hdf5Group {
    const groups = new Map<string, Hdf5Group>();
    const arrays = new Map<string, StoredArray>();
    for (const name of group.keys()) {
      if (depth > DEEPEST || this.objectsLeft-- < 0) {
        throw damagedImport(this.file, "its groups contain themselves");
      }
      const child = group.get(name);
      if (child instanceof this.library.Group) {
        groups.set(name, this.group(child, depth + 1));
      } else if (child instanceof this.library.Dataset) {
        const array = this.array(child);
        if (array !== undefined) {
          arrays.set(name, array);
        }
      } else if (!(child instanceof this.library.Datatype)) {
        throw this.elsewhere(name);
      }
    }
    return { attributes: textAttributes(group), groups, arrays };
  }

  private array(dataset: Dataset): StoredArray | undefined {
    const { shape, type, size, virtual_sources: sources } = dataset.metadata;
    if (sources !== undefined) {
      throw this.elsewhere(dataset.path);
    }
    if (shape === null || !Object.values(TYPE_CLASSES).includes(type)) {
      return undefined;
    }
    this.claimedBytes += shape.reduce((product, length) => product * length, size);
    if (!(this.claimedBytes <= this.fileSize * LARGEST_DEFLATE_RATIO)) {
      throw damagedImport(this.file, `${quote(dataset.path)} claims more than the file can hold`);
    }
    limitExpansion(this.fileSize, this.claimedBytes, { file: this.file });
    const { value } = dataset;
    if (value instanceof Float32Array) {
      return { shape, data: value };
    }
    const values = (shape.length === 0 ? [value] : value) as ArrayLike<number | bigint>;
    return { shape, data: Float32Array.from(values, Number) };
  }

  private elsewhere(name: string): Error {
    return damagedImport(this.file, `${quote(name)} is a link to data outside the file`);
  }
}

function textAttributes(group: Group): Map<string, string[]> {
  const attributes = new Map<string, string[]>();
  for (const [name, attribute] of Object.entries(group.attrs)) {
    if (attribute.dtype.toString().startsWith("S") || attribute.dtype.toString().startsWith("A")) {
      attributes.set(name, [attribute.value].flat().map(String));
    }
  }
  return attributes;
}
