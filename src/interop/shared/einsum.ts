// Einstein summation of one or two operands, as sums, a change of axes and one matrix product.

import { elementCount, formatShapes } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { matmul } from "../../ops/matmul.js";
import { sum } from "../../ops/reductions.js";
import { permute, reshape } from "../../ops/shaping.js";
import { quote } from "../../support/errors.js";
import { itemAt, range } from "../../support/lists.js";
import { malformed } from "../onnx/import/operator.js";
import { Refusal } from "../onnx/import/refusal.js";

const ELLIPSIS = "...";

interface Term {
  readonly tensor: Tensor;
  readonly labels: readonly string[];
}

/** The axes of an ellipsis are numbered from the last, as in broadcasting. */
function labelsOf(text: string, ellipsisRank: number): string[] {
  const [before = "", after] = text.split(ELLIPSIS);
  const unnamed = range(after === undefined ? 0 : ellipsisRank)
    .map(String)
    .reverse();
  return [...before, ...unnamed, ...(after ?? "")];
}

/** Sums over the axes that are not listed, and puts the others in the listed order. */
function arranged({ tensor, labels }: Term, order: readonly string[]): Tensor {
  const axes = range(labels.length).filter((axis) => !order.includes(itemAt(labels, axis)));
  const kept = labels.filter((label) => order.includes(label));
  const positions = order.map((label) => kept.indexOf(label));
  return permute(axes.length === 0 ? tensor : sum(tensor, { axes }), positions);
}

function contracted(left: Term, right: Term, wanted: readonly string[]): Term {
  const shared = left.labels.filter((label) => right.labels.includes(label));
  const batch = shared.filter((label) => wanted.includes(label));
  const summed = shared.filter((label) => !wanted.includes(label));
  const ownOf = ({ labels }: Term): string[] =>
    labels.filter((label) => wanted.includes(label) && !shared.includes(label));
  const sizesOf = (term: Term, labels: readonly string[]): Tensor["shape"] =>
    labels.map((label) => itemAt(term.tensor.shape, term.labels.indexOf(label)));
  const matrices = (term: Term, rows: string[], columns: string[]): Tensor => {
    const shape = [rows, columns].map((labels) => elementCount(sizesOf(term, labels)));
    return reshape(arranged(term, [...batch, ...rows, ...columns]), [
      ...sizesOf(term, batch),
      ...shape,
    ]);
  };
  const [rows, columns] = [ownOf(left), ownOf(right)];
  const product = matmul(matrices(left, rows, summed), matrices(right, summed, columns));
  const shape = [...product.shape.slice(0, -2), ...sizesOf(left, rows), ...sizesOf(right, columns)];
  return { tensor: reshape(product, shape), labels: [...batch, ...rows, ...columns] };
}

/** The equation names its result, as in "ab,bc->ac". */
export function einsum(equation: string, operands: readonly Tensor[]): Tensor {
  const [given = "", result] = equation.replaceAll(" ", "").split("->");
  const texts = given.split(",");
  const spareAxes = (text: string, position: number): number =>
    Math.max((operands[position]?.shape.length ?? 0) - text.replace(ELLIPSIS, "").length, 0);
  const labelled = texts.map((text, position) => labelsOf(text, spareAxes(text, position)));
  const ranks = operands.map(({ shape }) => shape.length);
  if (labelled.map(({ length }) => length).join() !== ranks.join()) {
    malformed(`operands for ${quote(equation)}`, formatShapes(operands));
  }
  const repeats = labelled.some((labels) => new Set(labels).size < labels.length);
  if (result === undefined || repeats || operands.length > 2) {
    throw new Refusal(`the equation ${quote(equation)}`);
  }
  const wanted = labelsOf(result, Math.max(...texts.map(spareAxes)));
  if (!wanted.every((label) => labelled.flat().includes(label))) {
    malformed("a result whose axes the operands have", quote(equation));
  }
  const terms: Term[] = operands.map((tensor, position) => ({
    tensor,
    labels: itemAt(labelled, position),
  }));
  return arranged(
    terms.reduce((left, right) => contracted(left, right, wanted)),
    wanted,
  );
}
