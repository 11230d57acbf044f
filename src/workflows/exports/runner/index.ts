import * as z from "zod";
import type { ExportFormat } from "../format.js";
import { requireFile } from "../write-whole.js";

const options = z.strictObject({
  networkOnly: z.boolean().optional(),
  with: z.array(z.string()).optional(),
});

export const runnerFormat: ExportFormat<z.output<typeof options>> = {
  name: "runner",
  description: "A native executable, or a shared library with a C header, that needs no Node.",
  options,

  async write(saved, { networkOnly = false, with: others = [] }, target) {
    const out = requireFile(target, "FILE, or --out libNAME.so for a library");
    const { writeRunner } = await import("./write.js");
    return writeRunner(saved, { out, networkOnly, others });
  },
};
