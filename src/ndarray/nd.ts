// The functions that the library exports as `nd`.

export {
  arange,
  array,
  eye,
  full,
  linspace,
  ones,
  randomNormal,
  randomUniform,
  zeros,
} from "./creation.js";
export { all, ellipsis, interval, newAxis } from "./indices.js";
export { concat, stack, where } from "./joining.js";
