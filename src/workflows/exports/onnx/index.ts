import * as z from "zod";
import type { ExportFormat } from "../format.js";
import { requireFile } from "../write-whole.js";

export const onnxFormat: ExportFormat<{ networkOnly?: boolean | undefined }> = {
  name: "onnx",
  description: "An ONNX model, with the preprocessing and the decisions inside.",
  options: z.strictObject({ networkOnly: z.boolean().optional() }),

  async write(saved, { networkOnly = false }, target) {
    const out = requireFile(target, "FILE.onnx");
    const { writeOnnx } = await import("./write.js");
    return writeOnnx(saved, { out, networkOnly, log: target.log });
  },
};
