import { ArrayCore } from "./core.js";

/** An array of any number of axes, computed at once by the engine. */
export class NDArray extends ArrayCore {}
