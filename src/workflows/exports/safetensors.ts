import * as z from "zod";
import { counted } from "../../data/log.js";
import { encodeSafetensors } from "../../ndarray/files/safetensors.js";
import { writeFileAtomically } from "../../support/files.js";
import type { ExportFormat } from "./format.js";
import { requireFile } from "./write-whole.js";

export const safetensorsFormat: ExportFormat = {
  name: "safetensors",
  description: "The weights alone, by name.",
  options: z.strictObject({}),

  async write({ weights }, _options, target) {
    await writeFileAtomically(requireFile(target, "FILE.safetensors"), encodeSafetensors(weights));
    return `the weights as ${counted(weights.size, "tensor")}`;
  },
};
