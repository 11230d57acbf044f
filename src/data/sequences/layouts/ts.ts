// Series from .ts files.

import { UserError } from "../../../support/errors.js";
import { range } from "../../../support/lists.js";
import { counted } from "../../log.js";
import { openFile } from "../../readers/index.js";
import { listFiles } from "../../source-files.js";
import type { StepRows } from "../assemble.js";
import { freeName, TableBuilder } from "../columns.js";
import { bytesOf, KEY_COLUMN, type Reading } from "./layout.js";
import { readTsFile, type TsCase } from "./ts-file.js";

type PlacedCase = TsCase & { readonly file: string };

export async function readTsSeries(reading: Reading): Promise<StepRows> {
  const { source, layout, context, log } = reading;
  const cases = await readCases(reading);
  const labels = layout.labels.on === undefined ? context.targets.slice(0, 1) : [];
  const width = layout.columns?.length ?? cases[0]?.channels.length ?? 0;
  const channels = range(width).map((index) => `channel${index + 1}`);
  const key = freeName(KEY_COLUMN, labels);
  const time = freeName("time", labels);
  const file = [source.path].flat().join(", ");
  const builder = new TableBuilder({ file, names: [key, time, ...labels, ...channels] });
  for (const [index, one] of cases.entries()) {
    requireFit(one, width, labels.length > 0);
    const label = labels.map(() => (one.label === "?" ? "" : (one.label ?? "")));
    for (const { stamp, values } of stepsOf(one)) {
      builder.addRow([String(index + 1), stamp, ...label, ...values], one.file, one.line);
    }
    const isUneven = new Set(one.channels.map((points) => points.length)).size > 1;
    log.tally("uneven-channels", file, isUneven ? 1 : 0, (count) => {
      return `the channels of ${count} series differ in length; the steps that one lacks are missing values`;
    });
  }
  const table = { ...builder.finish(), canonical: true };
  return { table, by: [key], orderBy: time, learned: { columns: channels } };
}

async function readCases({ source, context, log }: Reading): Promise<PlacedCase[]> {
  let cases: PlacedCase[] = [];
  for (const path of await listFiles(source, context.resolvePath)) {
    const { input, close } = await openFile({ ...bytesOf(context), path }, log);
    const found = await readTsFile(input).finally(close);
    cases = cases.concat(found.map((one) => ({ ...one, file: input.file })));
  }
  return cases;
}

function requireFit(one: PlacedCase, width: number, needsLabel: boolean): void {
  const at = { file: one.file, line: one.line };
  if (one.channels.length !== width) {
    const message = `this series has ${counted(one.channels.length, "channel")}, ${width} expected`;
    const hint = "Give series with the channels of the training data.";
    throw new UserError({ code: "different-columns", at, message, hint });
  }
  if (needsLabel && one.label === undefined) {
    const message = "its series have no labels, since neither @classLabel nor @targetLabel is true";
    const hint = "Give a file with labels.";
    throw new UserError({ code: "missing-column", at: { file: one.file }, message, hint });
  }
}

interface Step {
  readonly stamp: string;
  readonly values: string[];
}

/** The points of all channels that share a time stamp, or else a position, make a step. */
function stepsOf({ channels }: TsCase): Step[] {
  const steps: Step[] = [];
  const byStamp = new Map<string, Step>();
  for (const [channel, points] of channels.entries()) {
    for (const [position, { time, value }] of points.entries()) {
      const stamp = time ?? String(position);
      let step = byStamp.get(stamp);
      // A channel's second point at one time makes a second step, which is then named as a repeat.
      if (step === undefined || step.values[channel] !== undefined) {
        step = { stamp, values: [] };
        steps.push(step);
        byStamp.set(stamp, step);
      }
      step.values[channel] = value;
    }
  }
  return steps;
}
