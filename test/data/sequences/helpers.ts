import { Readable } from "node:stream";
import { DataLog } from "../../../src/data/log.js";
import {
  applySeriesSteps,
  fitSeriesSteps,
  readLaterSeries,
  readSeries,
  sequenceOptions,
  storedLayout,
  storedSeriesSteps,
} from "../../../src/data/sequences/index.js";
import { sourceOptions } from "../../../src/data/source.js";

/** A source, or text that is piped in. */
function opening(given) {
  return typeof given === "string"
    ? { source: { path: "-" }, stdin: Readable.from([given]) }
    : { source: sourceOptions.parse(given), stdin: undefined };
}

function throughJson(schema, value) {
  return schema.parse(JSON.parse(JSON.stringify(value)));
}

/** Reads and fits as training does. `later` reads another source by what a model would keep. */
export async function train(
  given,
  sequence,
  { targets = [], log = new DataLog(), schema = {} } = {},
) {
  const options = sequenceOptions.parse(sequence);
  const { source, stdin } = opening(given);
  const read = await readSeries(source, options, { targets, schema, stdin }, log);
  const fitted = fitSeriesSteps(read.series, { steps: options.steps, targets, schema }, log);
  const layout = throughJson(storedLayout, read.layout);
  const steps = throughJson(storedSeriesSteps, fitted.stored);
  async function later(other, asked = {}) {
    const opened = opening(other);
    const context = { targets: [], stdin: opened.stdin, ...asked };
    const series = await readLaterSeries(opened.source, layout, context, log);
    return applySeriesSteps(series, steps, log);
  }
  return { series: fitted.series, steps, later, log };
}

/** By key: each channel as a list of cells, and each static column as a cell. */
export function byKey({ keys, offsets, steps, statics }) {
  const entries = keys.map((key, index) => {
    const [start, end] = [offsets[index], offsets[index + 1]];
    const channels = steps.names.map((name, at) => [name, steps.cells[at].slice(start, end)]);
    const fixed = statics.names.map((name, at) => [name, statics.cells[at][index]]);
    return [key, Object.fromEntries([...channels, ...fixed])];
  });
  return Object.fromEntries(entries);
}
