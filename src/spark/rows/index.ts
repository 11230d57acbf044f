export { batchesOf, batchOf, frameOf, type PartitionedRows } from "./frames.js";
export { type LogPolicy, mergeLog, partitionLog, policyOf, type SavedLog } from "./log.js";
export { readRows } from "./read-rows.js";
