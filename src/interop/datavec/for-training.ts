// Divides a process's row-wise steps so that a model repeats all that its features need.
//
// `data.prepare` runs them for the filters and the targets, and then puts the features' columns
// back as they were read. `transforms` runs them again without the filters and the targets.

import { transforms } from "../../data/transforms/index.js";
import { quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { Choice } from "../../support/registry.js";
import { Refusal } from "./objects.js";

interface RowWiseSteps {
  /** Filters, and transforms that learn nothing. */
  readonly steps: readonly Choice[];
  /** The columns before and after them. */
  readonly before: readonly string[];
  readonly after: readonly string[];
}

/** Undefined if the steps neither filter nor concern a target, and so can stand as they are. */
export async function divideForTraining(
  { steps, before, after }: RowWiseSteps,
  targets: readonly string[],
): Promise<{ prepare: Choice[]; transforms: Choice[] } | undefined> {
  const features = new FeatureSteps(before, targets);
  for (const step of steps.filter((one) => !("filter" in one))) {
    await features.add(step);
  }
  const leaked = after.find((name) => !features.has(name) && !targets.includes(name));
  if (leaked !== undefined) {
    const message = `the feature ${quote(leaked)} is computed from a target, which predict lacks`;
    throw new Refusal(message, "target-in-transform");
  }
  if (!features.concernsTarget && !steps.some((step) => "filter" in step)) {
    return undefined;
  }
  const kept = before.filter((name) => !targets.includes(name));
  const copies = kept.map((name) => [name, `${name} (as read)`]);
  const prepare = [
    { duplicateColumns: Object.fromEntries(copies) },
    ...steps,
    { removeColumns: after.filter((name) => !targets.includes(name)) },
    { renameColumns: Object.fromEntries(copies.map((pair) => pair.toReversed())) },
    { reorderColumns: before.filter((name) => kept.includes(name) || after.includes(name)) },
  ];
  return { prepare: prepare.filter(namesColumns), transforms: features.steps.filter(namesColumns) };
}

function namesColumns(step: Choice): boolean {
  return Object.values(step).every((options) => Object.keys(Object(options)).length > 0);
}

/** The steps as far as they can run without the targets. */
class FeatureSteps {
  readonly steps: Choice[] = [];
  concernsTarget = false;
  readonly #present: Set<string>;

  constructor(
    names: readonly string[],
    private readonly targets: readonly string[],
  ) {
    this.#present = new Set(names.filter((name) => !targets.includes(name)));
  }

  has(name: string): boolean {
    return this.#present.has(name);
  }

  async add(step: Choice): Promise<void> {
    const { entry, options } = transforms.resolve(step);
    await entry.load?.();
    const named = entry.columns(options);
    if (entry.name === "reorderColumns") {
      this.steps.push({ reorderColumns: named.filter((name) => this.has(name)) });
    } else if (entry.name === "removeColumns") {
      this.concernsTarget ||= !named.every((name) => this.has(name));
      this.#remove(named);
    } else if (entry.name === "renameColumns" || entry.name === "duplicateColumns") {
      this.#copy(entry.name, Object.entries(options as Record<string, string>));
    } else {
      const { name, column } = options as { name?: string; column?: string };
      this.#compute(step, named, name ?? column ?? itemAt(named, 0));
    }
  }

  #canMake(written: string, read: readonly string[]): boolean {
    const isPossible = !this.targets.includes(written) && read.every((name) => this.has(name));
    this.concernsTarget ||= !isPossible;
    return isPossible;
  }

  #compute(step: Choice, read: readonly string[], written: string): void {
    if (this.#canMake(written, read)) {
      this.steps.push(step);
      this.#present.add(written);
    } else {
      this.#remove([written]);
    }
  }

  #copy(stepName: string, pairs: readonly [string, string][]): void {
    const possible = pairs.filter(([from, to]) => this.#canMake(to, [from]));
    if (stepName === "renameColumns") {
      this.#remove(pairs.filter((pair) => !possible.includes(pair)).map(([from]) => from));
      for (const [from] of possible) {
        this.#present.delete(from);
      }
    }
    this.steps.push({ [stepName]: Object.fromEntries(possible) });
    for (const [, to] of possible) {
      this.#present.add(to);
    }
  }

  #remove(names: readonly string[]): void {
    this.steps.push({ removeColumns: names.filter((name) => this.has(name)) });
    for (const name of names) {
      this.#present.delete(name);
    }
  }
}
