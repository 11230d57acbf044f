import type { Node } from "../../graph/tensor.js";
import type { OnnxBuilder, Value } from "./builder.js";

/** Writes one node of a graph in ONNX. Outputs that only training reads may be left off. */
export type OpRule = (onnx: OnnxBuilder, inputs: readonly Value[], node: Node) => Value | Value[];

export type OpRules = Readonly<Record<string, OpRule>>;
