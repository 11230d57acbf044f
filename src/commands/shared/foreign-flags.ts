// How to read another framework's model.

import * as Flags from "@oclif/core/flags";
import type { InferredFlags } from "@oclif/core/interfaces";
import type { InspectForeignRequest } from "../../workflows/import.js";
import { repeatable, suggesting } from "./flags.js";

export const foreignFlags = {
  format: suggesting(
    Flags.string({ helpValue: "NAME", summary: "The file's format (default: by its content)" }),
    async () => (await import("../../interop/importers.js")).importers.map(({ name }) => name),
  ),
  weights: Flags.string({ helpValue: "FILE", summary: "The weights, for a model saved as JSON" }),
  output: Flags.string({
    ...repeatable,
    helpValue: "NODE",
    summary: "A node of a graph to compute",
  }),
  signature: Flags.string({ helpValue: "NAME", summary: "Which function of a SavedModel" }),
  "input-shape": Flags.string({
    ...repeatable,
    helpValue: "NAME=SIZES",
    summary: "An input's whole shape, such as image=batch,224,224,3",
  }),
  plugin: Flags.string({
    ...repeatable,
    helpValue: "FILE",
    summary: "A plugin that maps custom layers",
  }),
};

export function foreignRequest(
  flags: Omit<InferredFlags<typeof foreignFlags>, "json">,
): Omit<InspectForeignRequest, "model"> {
  const { format, weights, output, signature, plugin } = flags;
  return { format, weights, outputs: output, signature, inputShape: flags["input-shape"], plugin };
}
