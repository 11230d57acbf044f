import * as z from "zod";
import { activate, activations } from "../activations.js";
import { defineLayer } from "../layer.js";

export const activation = defineLayer({
  name: "activation",
  description: "An activation on its own, such as after a normalisation.",
  options: z.strictObject({ function: activations.choice().describe("The activation to apply.") }),
  build: (scope, input, options) => activate(options.function, input, scope),
});
