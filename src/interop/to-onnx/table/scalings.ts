// The normalizers, on float64 [rows, columns].

import type { StoredScaling } from "../../../data/normalizers/scaling.js";
import { loadScaling } from "../../../data/normalizers/scaling.js";
import { FLAT_FROM, NEAREST_TO_LIMIT } from "../../../data/normalizers/smooth-clip.js";
import { itemAt } from "../../../support/lists.js";
import type { OnnxBuilder, Value } from "../builder.js";
import { clamp, countBelow, interpolate } from "../interpolate.js";

interface ScalingRule {
  /** One scaling for each column, all with the same options. */
  apply(onnx: OnnxBuilder, x: Value, scalings: readonly StoredScaling[]): Value;
  revert(onnx: OnnxBuilder, scaled: Value, scaling: StoredScaling): Value;
}

/** What a straight line takes to 0, and how far it goes from there to 1. */
function lineOf(stored: StoredScaling): { offset: number; scale: number } {
  const { revert } = loadScaling(stored);
  return { offset: revert(0), scale: revert(1) - revert(0) };
}

const linear: ScalingRule = {
  apply(onnx, x, scalings) {
    const lines = scalings.map(lineOf);
    const centred = onnx.op("Sub", [x, lines.map(({ offset }) => offset)]);
    return onnx.op("Div", [centred, lines.map(({ scale }) => scale)]);
  },
  revert(onnx, scaled, scaling) {
    const { offset, scale } = lineOf(scaling);
    return onnx.op("Add", [onnx.op("Mul", [scaled, scale]), offset]);
  },
};

function clipOf({ state, options }: StoredScaling): Record<"median" | "span" | "limit", number> {
  const { median, scale } = state as { median: number; scale: number };
  const { limit } = options as { limit: number };
  return { median, span: scale * limit, limit };
}

const smoothClip: ScalingRule = {
  apply(onnx, x, scalings) {
    const clips = scalings.map(clipOf);
    const centred = onnx.op("Sub", [x, clips.map(({ median }) => median)]);
    const limits = clamp(
      onnx,
      onnx.op("Div", [centred, clips.map(({ span }) => span)]),
      -FLAT_FROM,
      FLAT_FROM,
    );
    const root = onnx.op("Sqrt", [onnx.op("Add", [onnx.op("Mul", [limits, limits]), 1])]);
    return onnx.op("Div", [onnx.op("Mul", [limits, itemAt(clips, 0).limit]), root]);
  },
  revert(onnx, scaled, scaling) {
    const { median, span, limit } = clipOf(scaling);
    const share = clamp(onnx, onnx.op("Div", [scaled, limit]), -NEAREST_TO_LIMIT, NEAREST_TO_LIMIT);
    const root = onnx.op("Sqrt", [onnx.op("Sub", [1, onnx.op("Mul", [share, share])])]);
    return onnx.op("Add", [onnx.op("Div", [onnx.op("Mul", [share, span]), root]), median]);
  },
};

function ranksOf(landmarks: readonly number[]): number[] {
  return landmarks.map((_, at) => at / (landmarks.length - 1));
}

function rankAmong(onnx: OnnxBuilder, x: Value, scaling: StoredScaling): Value {
  const landmarks = scaling.state as number[];
  const within = clamp(onnx, x, itemAt(landmarks, 0), Infinity);
  const below = countBelow(onnx, landmarks, within, "Less");
  // A value that is a landmark takes the rank that the normalizer gives it, ties included.
  const ownRanks = [...landmarks.map(loadScaling(scaling).apply), 1];
  const isLandmark = onnx.op("Equal", [onnx.pick([...landmarks, Infinity], below), x]);
  const between = interpolate(onnx, landmarks, ranksOf(landmarks), x);
  const rank = onnx.where(isLandmark, onnx.pick(ownRanks, below), between);
  return onnx.where(onnx.op("Less", [x, itemAt(landmarks, 0)]), 0, rank);
}

const quantile: ScalingRule = {
  apply(onnx, x, scalings) {
    const ranks = scalings.map((one, at) => rankAmong(onnx, onnx.slice(x, 1, at, at + 1), one));
    return onnx.concat(ranks, 1);
  },
  revert(onnx, rank, { state }) {
    const landmarks = state as number[];
    return interpolate(onnx, ranksOf(landmarks), landmarks, rank);
  },
};

const RULES = new Map<string, ScalingRule>([
  ["none", { apply: (_, x) => x, revert: (_, scaled) => scaled }],
  ["standardize", linear],
  ["minMax", linear],
  ["robust", linear],
  ["smoothClip", smoothClip],
  ["quantile", quantile],
]);

/** Neighbouring columns with the same normalizer are scaled together. */
export function applyScalings(onnx: OnnxBuilder, x: Value, all: readonly StoredScaling[]): Value {
  const kinds = all.map(({ normalizer, options }) => JSON.stringify([normalizer, options]));
  const starts = [...kinds.keys()].filter((at) => kinds[at] !== kinds[at - 1]);
  const parts = starts.map((start, run) => {
    const end = starts[run + 1] ?? all.length;
    const { normalizer } = itemAt(all, start);
    const columns = starts.length === 1 ? x : onnx.slice(x, 1, start, end);
    const scaled = RULES.get(normalizer)?.apply(onnx, columns, all.slice(start, end));
    return scaled ?? onnx.refuse(`the normalizer ${normalizer}`);
  });
  return onnx.concat(parts, 1);
}

export function revertScaling(onnx: OnnxBuilder, scaled: Value, scaling: StoredScaling): Value {
  const values = RULES.get(scaling.normalizer)?.revert(onnx, scaled, scaling);
  return values ?? onnx.refuse(`the normalizer ${scaling.normalizer}`);
}
