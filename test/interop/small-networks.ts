import { contentsOf } from "../../src/interop/imported-model.js";
import { ModelSource } from "../../src/interop/model-source.js";
import { NetworkBuilder } from "../../src/interop/network-builder.js";
import { saveModel } from "../../src/model/zip.js";
import { add, maximum, subtract } from "../../src/ops/arithmetic.js";
import { matmul } from "../../src/ops/matmul.js";
import { softmax } from "../../src/ops/softmax.js";

export const wave = (count, step) =>
  Float32Array.from({ length: count }, (_, index) => Math.sin(1 + index * step));

/** Saves what `build` describes as `lathe import` would. */
export async function saveImported(file, build) {
  const builder = new NetworkBuilder(await ModelSource.open("package.json"));
  build(builder);
  await saveModel(file, contentsOf(builder.finish(), { format: "test", version: "1" }));
  return file;
}

export function dense(builder, name, input, units, activate = (x) => x) {
  const features = input.shape.at(-1);
  return builder.layer({ name, type: "Dense" }, () => {
    const values = { shape: [features, units], data: wave(features * units, 1.7) };
    const kernel = builder.weight(`${name}/kernel`, values);
    const bias = builder.weight(`${name}/bias`, { shape: [units], data: wave(units, 0.9) }, "bias");
    return activate(add(matmul(input, kernel), bias));
  });
}

function plainDense(row, units) {
  const kernel = wave(row.length * units, 1.7);
  return Array.from(wave(units, 0.9), (bias, unit) =>
    row.reduce((total, value, index) => total + value * kernel[index * units + unit], bias),
  );
}

/** Two features, less a stored mean, to two classes. */
export function classifier(builder) {
  const input = builder.input("x", ["batch", 2]);
  const centred = builder.layer({ name: "scaling", type: "Normalizer" }, () =>
    subtract(input, builder.weight("mean", { shape: [2], data: [0.5, 0.25] }, "state")),
  );
  const hidden = dense(builder, "hidden", centred, 8, (x) => maximum(x, 0));
  const dropped = builder.layer({ name: "drop", type: "Dropout", dropout: 0.1 }, () => hidden);
  builder.output("p", dense(builder, "output", dropped, 2, softmax));
  builder.preprocessing = "standardize";
}

/** What `classifier` gives for one row, in plain arithmetic. */
export function classify([a, b]) {
  const hidden = plainDense([a - 0.5, b - 0.25], 8).map((value) => Math.max(value, 0));
  const [no, yes] = plainDense(hidden, 2).map(Math.exp);
  return [no / (no + yes), yes / (no + yes)];
}
