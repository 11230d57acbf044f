// Small runs of the templates, whose files the targets spoil.

import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { parse } from "yaml";
import { packagePath } from "../../../src/support/package-root.js";
import { train } from "../../../src/workflows/train.js";
import { jsonBytes } from "../mutations.js";
import { writeIn } from "../target.js";

const BRIEF = { training: { epochs: 1 } };

/** By template, what replaces its keys. */
const CHANGES = {
  classification: {
    ...BRIEF,
    transforms: [
      { derive: { name: "ratio", expression: "bill_length_mm / bill_depth_mm" } },
      { log: { columns: ["body_mass_g"] } },
    ],
    calibration: "temperature",
  },
  regression: { ...BRIEF, interval: 0.8 },
  "multi-label": BRIEF,
  "multi-target": BRIEF,
  "anomaly-detection": BRIEF,
  forecast: BRIEF,
  "series-classification": BRIEF,
  "text-classification": BRIEF,
  "language-model": BRIEF,
  "word-vectors": BRIEF,
  images: BRIEF,
  detection: BRIEF,
  reinforcement: { training: { steps: 20 }, agent: { dqn: { warmUp: 10 } } },
};

export const TEMPLATES = Object.keys(CHANGES);

/** A folder of pictures stays whole, and a file is cut to its first lines. */
function shortened(folder, path, lines) {
  const whole = packagePath(`datasets/${basename(path)}`);
  if (statSync(whole).isDirectory()) {
    return whole;
  }
  const text = readFileSync(whole, "utf8").split("\n").slice(0, lines).join("\n");
  return writeIn(folder, `data/${lines}-${basename(path)}`, text);
}

export function experimentOf(folder, template) {
  const text = readFileSync(packagePath(`templates/${template}/experiment.yaml`), "utf8");
  const { require: _gate, ...config } = { ...parse(text), ...CHANGES[template] };
  const source = writeIn(folder, `configs/${template}.json`, jsonBytes(config));
  const path = config.data?.path;
  return {
    source,
    data: path && shortened(folder, path, 400),
    laterData: path && shortened(folder, path, 30),
    threads: 1,
  };
}

/** Trains once for all targets. */
export async function trained(folder, template) {
  const { laterData, ...request } = experimentOf(folder, template);
  const out = join(folder, `${template}.zip`);
  if (!existsSync(out)) {
    await train({ ...request, out });
  }
  return { model: out, data: request.data, laterData };
}
