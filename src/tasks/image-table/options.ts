import * as z from "zod";
import { type InputOptions, inputOptions, namedInputs } from "../../data/inputs/options.js";
import { ConfigError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { imageNormalizerOption, pixelOptions } from "../images/options.js";
import { type TableOptions, tableOptions } from "../table/options.js";

const imageInputOptions = z.strictObject({
  image: z.string().describe("A column of paths to image files, relative to the table."),
  normalizer: imageNormalizerOption,
});

export const imageTableOptions = tableOptions.extend({
  inputs: namedInputs(z.union([imageInputOptions, inputOptions])).describe(
    "The network's inputs, by name. One of them takes images.",
  ),
  ...pixelOptions.shape,
});

export type ImageTableOptions = z.output<typeof imageTableOptions>;

interface Separated {
  readonly image: z.output<typeof imageInputOptions> & { readonly name: string };
  /** The config of the table alone. */
  readonly table: TableOptions;
}

export function separate(options: ImageTableOptions): Separated {
  const images: Separated["image"][] = [];
  const inputs: Record<string, InputOptions> = {};
  for (const [name, input] of Object.entries(options.inputs)) {
    if ("image" in input) {
      images.push({ name, ...input });
    } else {
      inputs[name] = input;
    }
  }
  const [, second] = images;
  if (second !== undefined) {
    throw new ConfigError({
      code: "bad-config-value",
      path: ["inputs", second.name],
      message: "only one input can take images",
      hint: "Remove one of them.",
    });
  }
  const image = itemAt(images, 0);
  return { image, table: { ...options, inputs, carried: [image.image] } };
}
