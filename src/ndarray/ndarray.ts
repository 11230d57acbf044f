import { ArrayLinearAlgebra } from "./linear-algebra.js";

/**
 * An array of any number of axes, computed at once by the engine. Its methods come from a chain of
 * classes with one job each: core, views, indexing, arithmetic, vector ops, functions, comparisons,
 * reductions and linear algebra.
 */
export class NDArray extends ArrayLinearAlgebra {}
