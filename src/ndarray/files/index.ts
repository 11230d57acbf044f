export {
  type ArrayDescription,
  decodeArray,
  describeArray,
  encodeArray,
  loadArray,
  loadArrays,
  saveArray,
  saveArrays,
} from "./arrays.js";
export { type DataSet, loadDataSet, saveDataSet } from "./data-set.js";
export type { ArrayFormatName, LoadArrayOptions, SaveArrayOptions } from "./format.js";
