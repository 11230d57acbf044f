export { applySeriesSteps, fitSeriesSteps, schemaAfterSteps } from "./apply-steps.js";
export type { SequenceOptions, StoredLayout } from "./options.js";
export { hasLabelsPerStep, sequenceOptions, storedLayout } from "./options.js";
export { readLaterSeries, readSeries } from "./read.js";
export { selectSeries } from "./select.js";
export { type StoredSeriesSteps, storedSeriesSteps } from "./stored-steps.js";
export type { Series, SeriesContext } from "./types.js";
