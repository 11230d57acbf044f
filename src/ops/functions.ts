// Roots, powers, logarithms, trigonometry and rounding.

import type { Op } from "../graph/op.js";
import type { Tensor } from "../graph/tensor.js";
import { add, divide, multiply, negate, square, subtract } from "./arithmetic.js";
import { type Binary, defineBinary, defineUnary, type Unary } from "./elementwise.js";
import { cast, equal, where } from "./logic.js";

function smooth(
  name: string,
  description: string,
  gradient: (upstream: Tensor, x: Tensor, result: Tensor) => Tensor,
): Unary {
  return defineUnary(name, { description, result: "float", gradient });
}

export const sqrt = smooth("sqrt", "√x", (upstream, _, root) =>
  divide(upstream, multiply(root, 2)),
);
export const exp = smooth("exp", "eˣ", (upstream, _, result) => multiply(upstream, result));
export const log = smooth("log", "The natural logarithm.", (upstream, x) => divide(upstream, x));

export const expm1 = smooth("expm1", "eˣ − 1, accurate near 0.", (upstream, _, result) =>
  multiply(upstream, add(result, 1)),
);

export const log1p = smooth("log1p", "ln(1 + x), accurate near 0.", (upstream, x) =>
  divide(upstream, add(x, 1)),
);

export const tanh = smooth("tanh", "The hyperbolic tangent.", (upstream, _, result) =>
  multiply(upstream, subtract(1, square(result))),
);

export const sigmoid = smooth("sigmoid", "1 / (1 + e⁻ˣ)", (upstream, _, result) =>
  multiply(upstream, multiply(result, subtract(1, result))),
);

export const erf = smooth("erf", "The error function.", (upstream, x) =>
  multiply(upstream, multiply(exp(negate(square(x))), 2 / Math.sqrt(Math.PI))),
);

export const sin: Unary = smooth("sin", "The sine.", (upstream, x) => multiply(upstream, cos(x)));

export const cos: Unary = smooth("cos", "The cosine.", (upstream, x) =>
  negate(multiply(upstream, sin(x))),
);

export const tan = smooth("tan", "The tangent.", (upstream, _, result) =>
  multiply(upstream, add(square(result), 1)),
);

export const asin = smooth("asin", "The inverse sine.", (upstream, x) =>
  divide(upstream, sqrt(subtract(1, square(x)))),
);

export const acos = smooth("acos", "The inverse cosine.", (upstream, x) =>
  negate(divide(upstream, sqrt(subtract(1, square(x))))),
);

export const atan = smooth("atan", "The inverse tangent.", (upstream, x) =>
  divide(upstream, add(square(x), 1)),
);

export const sinh: Unary = smooth("sinh", "The hyperbolic sine.", (upstream, x) =>
  multiply(upstream, cosh(x)),
);

export const cosh: Unary = smooth("cosh", "The hyperbolic cosine.", (upstream, x) =>
  multiply(upstream, sinh(x)),
);

export const atan2 = defineBinary("atan2", {
  description: "The angle of the point whose ordinate is the first input.",
  result: "float",
  gradient(upstream, y, x, { dtype }) {
    // The square of an integer could overflow.
    const scaled = divide(upstream, add(square(cast(x, dtype)), square(cast(y, dtype))));
    return [multiply(scaled, x), negate(multiply(scaled, y))];
  },
});

export const power: Binary = defineBinary("power", {
  description: "xʸ",
  result: "same",
  // The special cases are limits at which the plain formulas give NaN.
  gradient(upstream, base, exponent, result) {
    const [x, y] = [cast(base, result.dtype), cast(exponent, result.dtype)];
    return [
      where(equal(y, 0), 0, multiply(upstream, multiply(y, power(x, subtract(y, 1))))),
      where(equal(x, 0), 0, multiply(upstream, multiply(result, log(x)))),
    ];
  },
});

export const floor = defineUnary("floor", { description: "Rounds down.", result: "float" });
export const ceil = defineUnary("ceil", { description: "Rounds up.", result: "float" });

export const round = defineUnary("round", {
  description: "Rounds to the nearest whole number, halves to the even one.",
  result: "float",
});

export const functionOps: readonly Op[] = [
  ...[sqrt, exp, log, expm1, log1p, tanh, sigmoid, erf, power, floor, ceil, round],
  ...[sin, cos, tan, asin, acos, atan, atan2, sinh, cosh],
].map(({ op }) => op);
