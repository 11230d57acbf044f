// An imported graph may have any shapes and types. A runner takes those that come in rows.

import { foldForPrediction } from "../../compiler/fold-batch-norm.js";
import type { ExampleType } from "../../compiler/prediction-graph.js";
import { BATCH, parseDim } from "../../graph/dims.js";
import { formatShape, isFixed } from "../../graph/shape.js";
import { restoreGraph } from "../../graph/stored.js";
import type { Tensor } from "../../graph/tensor.js";
import type { SavedModel } from "../../model/zip.js";
import { ops } from "../../ops/index.js";
import { quote, UserError } from "../../support/errors.js";
import { placeholdersOf } from "../to-onnx/network.js";
import type { RunnerGraph } from "./network.js";

export function importedGraph({ graph, weights, file }: SavedModel): RunnerGraph {
  const outputs = restoreGraph(graph, ops);
  const inputs = placeholdersOf({ outputs, weights });
  const takesOneRow = [...inputs.values()].every(({ shape }) => shape[0] === 1);
  const stepSymbol = [...inputs.values()]
    .flatMap(({ shape }) => parseDim(shape[1] ?? 1).symbols)
    .find((symbol) => symbol !== BATCH);

  function exampleType([name, { shape, dtype }]: [string, Tensor]): [string, ExampleType] {
    const perStep = stepSymbol !== undefined && shape[1] === stepSymbol;
    const example = shape.slice(perStep ? 2 : 1);
    const isWritable = dtype === "float32" || inputs.has(name);
    if (shape[0] !== (takesOneRow ? 1 : BATCH) || !isFixed(example) || !isWritable) {
      throw new UserError({
        code: "not-exportable",
        at: { file },
        message: `a runner cannot do ${quote(name)}, which is ${dtype} ${formatShape(shape)}`,
        hint: "It needs rows on the first axis, a varying size only on the second, and float32 outputs. Deploy the zip with `lathe serve`.",
      });
    }
    return [name, { shape: example, dtype, ...(perStep && { perStep }) }];
  }

  const arrays = new Map([...weights].map(([name, { data }]) => [name, data]));
  return {
    inputs: Object.fromEntries([...inputs].map(exampleType)),
    outputs: Object.fromEntries([...outputs].map(exampleType)),
    results: foldForPrediction(outputs, arrays),
    arrays,
    stepSymbol,
    takesOneRow,
  };
}
