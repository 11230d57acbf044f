// Runs the frozen front of a network once for each example, or finds its results on disk.

import { setImmediate } from "node:timers/promises";
import { BatchRunner } from "../../compiler/batch-runner.js";
import { precompute } from "../../compiler/precompute.js";
import { BATCH } from "../../graph/dims.js";
import { fixedCount } from "../../graph/shape.js";
import { storeGraph, type Weights } from "../../graph/stored.js";
import type { Tensor } from "../../graph/tensor.js";
import { cachePath } from "../../support/cache-folder.js";
import { quote, type Warning } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { Examples } from "../examples.js";
import type { RunSettings } from "../request.js";
import { digestOf, readFeatures, writeFeatures } from "./cache.js";
import { leafNames } from "./split.js";

const BATCH_SIZE = 16;

export function widthOf({ shape }: Tensor): number {
  return fixedCount(shape.slice(1) as number[]);
}

export class Featurizer {
  warning: Warning | undefined;
  private readonly arrays: Map<string, Float32Array>;
  private readonly leaves: ReadonlySet<string>;
  private runner: BatchRunner | undefined;

  constructor(
    private readonly features: ReadonlyMap<string, Tensor>,
    weights: Weights,
    private readonly settings: Pick<RunSettings, "threads" | "signal">,
  ) {
    this.leaves = leafNames([...features.values()]);
    const used = [...weights].filter(([name]) => this.leaves.has(name));
    this.arrays = new Map(used.map(([name, { data }]) => [name, data]));
  }

  async featuresOf({ rows, inputs }: Examples): Promise<Record<string, Float32Array>> {
    const read = Object.entries(inputs).filter(([name]) => this.leaves.has(name));
    const graph = JSON.stringify(storeGraph(this.features));
    const source = digestOf([graph, ...[...this.arrays, ...read].flat()]);
    const results = [...this.features].map(([name, tensor]) => {
      const values = new Float32Array(rows * widthOf(tensor));
      return { name, values, key: digestOf([source, name]) };
    });
    const found = await Promise.all(results.map(({ key, values }) => readFeatures(key, values)));
    if (found.includes(false)) {
      await this.compute(read, results, rows);
      for (const { key, values } of results) {
        await writeFeatures(key, values).catch(() => this.warnOfCache());
      }
    }
    return Object.fromEntries(results.map(({ name, values }) => [name, values]));
  }

  private async compute(
    inputs: readonly [string, Float32Array | Uint8Array][],
    results: readonly { readonly name: string; readonly values: Float32Array }[],
    rows: number,
  ): Promise<void> {
    this.runner ??= this.openRunner();
    for (let first = 0; first < rows; first += BATCH_SIZE) {
      const count = Math.min(BATCH_SIZE, rows - first);
      for (const [name, values] of inputs) {
        const width = values.length / rows;
        const buffer = this.runner.input(name, values instanceof Uint8Array ? "uint8" : "float32");
        buffer?.set(values.subarray(first * width, (first + count) * width));
      }
      this.runner.run({ [BATCH]: count });
      for (const { name, values } of results) {
        const width = values.length / rows;
        values.set(this.runner.output(name).subarray(0, count * width), first * width);
      }
      await setImmediate();
      this.settings.signal?.throwIfAborted();
    }
  }

  /** Unlike a predictor it folds no batchNorm, which would round otherwise than training does. */
  private openRunner(): BatchRunner {
    const arrays = new Map(this.arrays);
    const tensors = precompute([...this.features.values()], arrays);
    const names = [...this.features.keys()];
    const results = new Map(names.map((name, index) => [name, itemAt(tensors, index)]));
    return new BatchRunner(
      { results, arrays },
      { rows: BATCH_SIZE, threads: this.settings.threads },
    );
  }

  private warnOfCache(): void {
    const folder = quote(cachePath("features"));
    const message = `the base's features could not be saved in ${folder}, so the next run computes them again; set LATHE_CACHE to another folder`;
    this.warning = { code: "features-not-cached", message };
  }
}
