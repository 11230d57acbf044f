export {
  ConfigError,
  type ConfigPath,
  DivergenceError,
  LatheError,
  type Place,
  UserError,
  type Warning,
} from "./support/errors.js";
export type { EpochRecord, TrainingProgress } from "./training/progress.js";
export { check } from "./workflows/check.js";
export { type DoctorResult, doctor } from "./workflows/doctor.js";
export { evaluate } from "./workflows/evaluate.js";
export { type InitRequest, type InitResult, init } from "./workflows/init.js";
export { inspect } from "./workflows/inspect.js";
export { predict } from "./workflows/predict.js";
export { train } from "./workflows/train.js";
export type * from "./workflows/types.js";
