import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import type { Tensor } from "../graph/tensor.js";
import { initializers } from "../nn/initializers.js";
import type { Layer, LayerScope } from "../nn/layer.js";
import { quote, UserError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import type { PluginLayer, PluginLayerContext, PluginOptions, PluginParameter } from "./api.js";
import { describeIssue, type Hosted } from "./definitions.js";
import { checkTensor } from "./results.js";

const DEFAULT_INITIALIZERS = {
  weight: "xavierUniform",
  bias: { constant: { value: 0 } },
  scale: { constant: { value: 1 } },
};

const parameterRequest = z.strictObject({
  name: z.string().regex(/^\w+$/, "expected letters, digits or _"),
  shape: z.array(z.int().positive()),
  role: z.enum(["weight", "bias", "scale"]).default("weight"),
  initializer: initializers.choice().optional(),
});

/** By name, the shapes of the parameters that a layer asked for. */
type ParameterShapes = Map<string, readonly number[]>;

export function adaptLayer({ name, definition, file, markUsed }: Hosted<PluginLayer>): Layer {
  const subject = `the layer ${name}`;
  // Each use of the layer in a config has an options object of its own, and is built several times.
  const firstParameters = new WeakMap<PluginOptions, ParameterShapes>();
  return {
    name,
    description: "From a plugin.",
    options: z.strictObject(definition.options ?? {}),
    arity: definition.inputs ?? 1,
    connect(scope, inputs, options: PluginOptions): Tensor {
      markUsed();
      const parameters: ParameterShapes = new Map();
      const context = contextOf(scope, inputs, options, parameters);
      const result = file.guard(subject, () => definition.build(context));
      if (!isDeepStrictEqual(parameters, firstParameters.get(options) ?? parameters)) {
        const message = `${subject} asks for other parameters in training than in prediction`;
        throw file.refusal("bad-plugin", message, "Ask for the same ones whatever `training` is.");
      }
      firstParameters.set(options, parameters);
      const [rows] = context.input.shape;
      return checkTensor(file, result, {
        subject,
        sources: inputs,
        shape: `[${rows}, …, features]`,
        fits: ({ shape }) => shape[0] === rows && typeof shape.at(-1) === "number",
      });
    },
  };
}

function contextOf(
  scope: LayerScope,
  inputs: readonly Tensor[],
  options: PluginOptions,
  taken: ParameterShapes,
): PluginLayerContext {
  return {
    input: itemAt(inputs, 0),
    inputs,
    options,
    training: scope.training,
    parameter(name, request): Tensor {
      const { shape, role, initializer = DEFAULT_INITIALIZERS[role] } = checkRequest(name, request);
      if (taken.has(name)) {
        throw misuse(`it asks twice for the parameter ${quote(name)}`, "Ask once, and reuse it.");
      }
      taken.set(name, shape);
      return scope.parameter(name, { shape, role, initializer });
    },
    random(name, distribution, shape): Tensor {
      if (!scope.training) {
        throw misuse(
          "it draws random numbers for a prediction",
          "Draw only if `training` is true.",
        );
      }
      return scope.random(name, z.enum(["uniform", "normal"]).parse(distribution), shape);
    },
  };
}

function checkRequest(name: string, request: PluginParameter): z.output<typeof parameterRequest> {
  const parsed = parameterRequest.safeParse({ ...request, name });
  if (!parsed.success) {
    throw misuse(
      `it asks for a wrong parameter: ${describeIssue(parsed.error)}`,
      "Call parameter(name, { shape, role, initializer }), with a shape of whole numbers.",
    );
  }
  return parsed.data;
}

function misuse(message: string, hint: string): UserError {
  return new UserError({ code: "bad-plugin", message, hint });
}
