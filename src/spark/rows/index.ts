export { batchesOf, batchOf, frameOf, type PartitionedRows } from "./frames.js";
export { type LogPolicy, mergeLog, PartitionLog, policyOf, type SavedLog } from "./log.js";
export { readRows } from "./read-rows.js";
