import { elementCount } from "../../graph/shape.js";
import { noOptions } from "../../ops/elementwise.js";
import { reshape } from "../../ops/shaping.js";
import { defineLayer } from "../layer.js";

export const flatten = defineLayer({
  name: "flatten",
  description: "Lays each example out as one row of features.",
  options: noOptions,
  build(_, input) {
    return reshape(input, [...input.shape.slice(0, 1), elementCount(input.shape.slice(1))]);
  },
});
