import type { DType, TypedArray } from "../../engine/dtype.js";
import type { StridedArray } from "../../ops/leaves.js";
import type { Place } from "../../support/errors.js";
import type { ElementType } from "./elements.js";

export type ArrayFormatName =
  "npy" | "npz" | "csv" | "safetensors" | "nd4j" | "nd4j-serde" | "nd4j-dataset";

export interface LoadArrayOptions {
  /** By default, the content decides, and then the extension. */
  readonly format?: ArrayFormatName;
  /** CSV: the type of the result. The default is float64. */
  readonly dtype?: DType;
  /** CSV: what separates cells. The default is a comma. */
  readonly delimiter?: string;
  /** CSV: whether to pass over the first row. */
  readonly header?: boolean;
  /** ND4J data sets: load the arrays of a file that also holds Java objects. */
  readonly skipMetadata?: boolean;
}

export interface SaveArrayOptions {
  /** By default, the extension decides. */
  readonly format?: ArrayFormatName;
  /** `.npz` and the ND4J forms of one array. */
  readonly compress?: boolean;
  /** CSV: what separates cells. The default is a comma. */
  readonly delimiter?: string;
}

/** Row-major, and all of `data`. */
export interface DenseArray {
  readonly data: TypedArray;
  readonly dtype: DType;
  readonly shape: readonly number[];
}

export interface ArrayHeader {
  readonly shape: readonly number[];
  readonly type: ElementType;
}

interface Format {
  readonly name: ArrayFormatName;
  readonly extension?: string;
  /** The options, other than `format`, that have an effect. */
  readonly loadOptions: readonly (keyof LoadArrayOptions)[];
  readonly saveOptions: readonly (keyof SaveArrayOptions)[];
  /** Whether a file that starts so is of this format. */
  recognizes(start: Buffer): boolean;
}

export interface SingleFormat extends Format {
  readonly holds: "one";
  decode(bytes: Uint8Array, at: Place, options: LoadArrayOptions): StridedArray;
  encode(array: DenseArray, at: Place, options: SaveArrayOptions): Uint8Array;
  /** Needs the start of the file only. */
  decodeHeader?(start: Uint8Array, at: Place): ArrayHeader;
}

export interface NamedFormat extends Format {
  readonly holds: "named";
  decode(bytes: Uint8Array, at: Place, options: LoadArrayOptions): Map<string, StridedArray>;
  encode(arrays: ReadonlyMap<string, DenseArray>, at: Place, options: SaveArrayOptions): Uint8Array;
}

export type ArrayFormat = SingleFormat | NamedFormat;
