import { square, subtract } from "../../ops/arithmetic.js";
import { noOptions } from "../../ops/elementwise.js";
import { oneHot } from "../../ops/gather.js";
import { mean } from "../../ops/reductions.js";
import { softmax } from "../../ops/softmax.js";
import { defineLoss } from "../loss.js";

export const mse = defineLoss({
  name: "mse",
  description: "The mean squared error; for classes, between softmax and the one-hot label.",
  options: noOptions,
  units: (target) => (target.kind === "classes" ? target.classes.length : target.size),
  predict: (raw, target) => (target.kind === "classes" ? softmax(raw) : raw),
  perRow({ raw, labels, target }) {
    const wanted = target.kind === "classes" ? oneHot(labels, target.classes.length, raw) : labels;
    return mean(square(subtract(this.predict(raw, target), wanted)), { axes: 1 });
  },
});
