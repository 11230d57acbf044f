import { writeFileSync } from "node:fs";
import { OnnxBuilder } from "../../../src/interop/to-onnx/builder.js";
import { encodeOnnx } from "../../../src/interop/to-onnx/encode.js";
import { workspace } from "../../workflows/harness.js";

export const files = workspace();

/** A model to run, and by output the values that it must give. Undefined ones are padding. */
export interface Job {
  file: string;
  feeds: Record<string, unknown>;
  expected: Record<string, ArrayLike<unknown>>;
}

export interface Case {
  title: string;
  /** Gives jobs, or the names of what the export refuses. */
  prepare(): Job[] | { refused: string[] } | Promise<Job[] | { refused: string[] }>;
  refused?: RegExp;
}

export function built(fill, feeds, expected) {
  const onnx = new OnnxBuilder();
  fill(onnx);
  if (onnx.refused.size > 0) {
    return { refused: [...onnx.refused] };
  }
  const file = files.path("built.onnx");
  writeFileSync(file, encodeOnnx(onnx, "test").bytes);
  return [{ file, feeds, expected }];
}

export function nested(values, [size, ...rest]) {
  if (size === undefined) {
    return values[0];
  }
  const width = values.length / size;
  return Array.from({ length: size }, (_, at) =>
    nested(values.slice(at * width, (at + 1) * width), rest),
  );
}

export function paddedLists(lists, padding) {
  const longest = Math.max(...lists.map(({ length }) => length));
  return lists.map((list) => [...list, ...new Array(longest - list.length).fill(padding)]);
}
