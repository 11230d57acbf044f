import type { DataLog } from "../../../data/log.js";
import { IMPORTED } from "../../../interop/imported-task.js";
import { OnnxBuilder } from "../../../interop/to-onnx/builder.js";
import { encodeOnnx } from "../../../interop/to-onnx/encode.js";
import { addBareNetwork } from "../../../interop/to-onnx/network.js";
import type { SavedModel } from "../../../model/zip.js";
import { quote, UserError } from "../../../support/errors.js";
import { writeFileAtomically } from "../../../support/files.js";
import { itemAt } from "../../../support/lists.js";
import { blaming } from "../../../tasks/kinds/running.js";
import { networkOf } from "../network.js";
import { addWholeModel } from "./whole-model.js";

interface Request {
  readonly out: string;
  readonly networkOnly: boolean;
  readonly log: DataLog;
}

function refuseFaults({ refused }: OnnxBuilder, file: string, hint: string): void {
  if (refused.size > 0) {
    const message = `the export to ONNX cannot express ${[...refused].join("; ")}`;
    throw new UserError({ code: "not-exportable", at: { file }, message, hint });
  }
}

export async function writeOnnx(saved: SavedModel, request: Request): Promise<string> {
  const { file, weights } = saved;
  const network = { outputs: networkOf(saved).outputs, weights };
  let onnx = new OnnxBuilder();
  blaming(file, () => addBareNetwork(onnx, network));
  refuseFaults(onnx, file, "Train without that layer, or deploy the zip with `lathe serve`.");
  if (!request.networkOnly && saved.task !== IMPORTED) {
    onnx = new OnnxBuilder();
    await addWholeModel(onnx, saved, network);
    refuseFaults(onnx, file, "Add --network-only to leave the pipeline out.");
  }
  const { bytes, inputs, outputs } = encodeOnnx(onnx, saved.task);
  const given = [...inputs, ...outputs];
  for (const [index, { name }] of [...onnx.inputs, ...onnx.outputs].entries()) {
    if (given[index] !== name) {
      const message = `ONNX needs distinct names, so the second ${quote(name)} is ${quote(itemAt(given, index))}`;
      request.log.warn({ code: "renamed-port", message });
    }
  }
  await writeFileAtomically(request.out, bytes);
  return `an ONNX model that gives ${outputs.map(quote).join(", ")}`;
}
