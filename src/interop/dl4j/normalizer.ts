// The normalizer that ModelSerializer adds to a zip. It becomes part of the graph.

import type { Tensor } from "../../graph/tensor.js";
import type { ByteReader } from "../../ndarray/files/byte-reader.js";
import { readText } from "../../ndarray/files/nd4j/data-buffer.js";
import { add, divide, multiply, subtract } from "../../ops/arithmetic.js";
import { quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { NetworkBuilder } from "../network-builder.js";
import { readVector } from "./arrays.js";
import { Unimplemented } from "./settings.js";

/** ND4J widens a narrower range to this. */
const LEAST_RANGE = 1e-5;

/** (x − centre) / spread · width + low, for each index of the source's second axis. */
export interface Scaling extends Target {
  readonly centre: Float32Array;
  readonly spread: Float32Array;
}

interface Target {
  readonly low: number;
  readonly width: number;
}

export interface Normalizer {
  readonly name: string;
  /** By position. */
  readonly inputs: ReadonlyMap<number, Scaling>;
  readonly outputs: ReadonlyMap<number, Scaling>;
}

type Statistics = readonly [Float32Array, Float32Array];

const readDouble = (reader: ByteReader): number => reader.take(8).readDoubleBE();
const readInt = (reader: ByteReader): number => reader.take(4).readInt32BE();

function readTarget(reader: ByteReader): Target {
  const low = readDouble(reader);
  return { low, width: readDouble(reader) - low };
}

function readStatistics(reader: ByteReader): Statistics {
  const [first, second] = [readVector(reader), readVector(reader)];
  if (first.length !== second.length) {
    throw reader.damaged(`its statistics have ${first.length} and ${second.length} values`);
  }
  return [first, second];
}

/** With a target they are the least and the greatest values, else the mean and the deviation. */
function scalingOf([centre, second]: Statistics, target: Target | undefined): Scaling {
  if (target === undefined) {
    return { centre, spread: second.map((deviation) => deviation || 1), low: 0, width: 1 };
  }
  const spread = second.map((most, at) => Math.max(most - itemAt(centre, at), LEAST_RANGE));
  return { centre, spread, ...target };
}

function readFitted(reader: ByteReader, isMinMax: boolean, isMulti: boolean): Normalizer {
  const fitsLabels = reader.unsigned(1) !== 0;
  const [inputCount, outputCount] = isMulti ? [readInt(reader), readInt(reader)] : [1, 1];
  const target = isMinMax ? readTarget(reader) : undefined;
  const readScalings = (count: number): Map<number, Scaling> => {
    const scalings = new Map<number, Scaling>();
    while (scalings.size < count) {
      scalings.set(scalings.size, scalingOf(readStatistics(reader), target));
    }
    return scalings;
  };
  const inputs = readScalings(inputCount);
  const outputs = readScalings(fitsLabels ? outputCount : 0);
  return { name: isMinMax ? "minMax" : "standardize", inputs, outputs };
}

function readPixelScaler(reader: ByteReader): Normalizer {
  const target = readTarget(reader);
  const spread = Float32Array.of(readDouble(reader));
  const scaling = { ...target, centre: Float32Array.of(0), spread };
  return { name: "pixel range", inputs: new Map([[0, scaling]]), outputs: new Map() };
}

/** Each input and output has its own strategy, or else the common one. */
function readHybrid(reader: ByteReader): Normalizer {
  const MIN_MAX = 2;
  const readMap = <Entry>(readEntry: () => Entry): Map<number, Entry> => {
    const entries = new Map<number, Entry>();
    for (let left = readInt(reader); left > 0; left--) {
      entries.set(readInt(reader), readEntry());
    }
    return entries;
  };
  const readTagged = (): Statistics => {
    readInt(reader);
    return readStatistics(reader);
  };
  const readStrategy = (): Target | undefined =>
    readInt(reader) === MIN_MAX ? readTarget(reader) : undefined;
  const statistics = [readMap(readTagged), readMap(readTagged)];
  const common = [readStrategy(), readStrategy()];
  const own = [readMap(readStrategy), readMap(readStrategy)];
  const scalings = (side: number): Map<number, Scaling> => {
    const targets = itemAt(own, side);
    const entries = [...itemAt(statistics, side)].map(([at, each]) => {
      return [at, scalingOf(each, targets.has(at) ? targets.get(at) : common[side])] as const;
    });
    return new Map(entries);
  };
  return { name: "hybrid", inputs: scalings(0), outputs: scalings(1) };
}

export function readNormalizer(reader: ByteReader): Normalizer {
  if (readText(reader) !== "NORMALIZER" || readInt(reader) !== 1) {
    throw new Unimplemented("Normalizer", "an unknown form, such as a serialised Java object");
  }
  const kind = readText(reader);
  switch (kind) {
    case "STANDARDIZE":
    case "MIN_MAX":
    case "MULTI_STANDARDIZE":
    case "MULTI_MIN_MAX":
      return readFitted(reader, kind.endsWith("MIN_MAX"), kind.startsWith("MULTI"));
    case "MULTI_HYBRID":
      return readHybrid(reader);
    case "IMAGE_MIN_MAX":
      return readPixelScaler(reader);
    case "CUSTOM":
      throw new Unimplemented(readText(reader));
    default:
      throw new Unimplemented("Normalizer", `the type ${quote(kind)}`);
  }
}

/** Writes the statistics into the graph, shaped to meet `x` in the source's axis order. */
function storeStatistics(
  builder: NetworkBuilder,
  name: string,
  scaling: Scaling,
  x: Tensor,
): Record<"centre" | "spread", Tensor> {
  const shape = [scaling.centre.length, ...x.shape.slice(2).map(() => 1)];
  const store = (key: "centre" | "spread"): Tensor =>
    builder.weight(`${name}_${key}`, { shape, data: scaling[key] }, "state");
  return { centre: store("centre"), spread: store("spread") };
}

export function scale(builder: NetworkBuilder, name: string, scaling: Scaling, x: Tensor): Tensor {
  const { centre, spread } = storeStatistics(builder, name, scaling, x);
  const unit = divide(subtract(x, centre), spread);
  return isPlain(scaling) ? unit : add(multiply(unit, scaling.width), scaling.low);
}

export function revert(builder: NetworkBuilder, name: string, scaling: Scaling, x: Tensor): Tensor {
  const { centre, spread } = storeStatistics(builder, name, scaling, x);
  const unit = isPlain(scaling) ? x : divide(subtract(x, scaling.low), scaling.width);
  return add(multiply(unit, spread), centre);
}

function isPlain({ low, width }: Target): boolean {
  return low === 0 && width === 1;
}
