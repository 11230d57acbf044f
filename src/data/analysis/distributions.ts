import { itemAt, valueAt } from "../../support/lists.js";
import type { Mergeable } from "../passes.js";
import { parseTable } from "../schema/parse.js";
import type { RawTable } from "../table.js";
import type { ColumnProfile } from "./column-profile.js";
import { CorrelationMatrix } from "./correlations.js";
import type { HistogramCounter } from "./histogram.js";
import type { SavedPearson } from "./measures.js";
import { TargetRelations } from "./target-relations.js";
import type { Analysis } from "./types.js";
import { Variable } from "./variables.js";

interface SavedDistributions {
  readonly histograms: readonly (readonly number[])[];
  readonly matrix: readonly SavedPearson[];
  readonly targets: readonly (readonly unknown[])[];
}

/** All that needs the columns' ranges and categories first: histograms, and how columns relate. */
export class Distributions implements Mergeable<RawTable, SavedDistributions> {
  readonly #variables: readonly Variable[];
  readonly #histograms: readonly (HistogramCounter | undefined)[];
  readonly #matrix: CorrelationMatrix;
  readonly #targets: readonly TargetRelations[];

  constructor(
    private readonly profiles: readonly ColumnProfile[],
    correlated: readonly string[],
    targets: readonly Variable[],
  ) {
    this.#variables = profiles.map((profile) => new Variable(profile));
    this.#histograms = profiles.map((profile) => profile.startHistogram());
    this.#matrix = new CorrelationMatrix(correlated);
    this.#targets = targets.map((target) => new TargetRelations(target, this.#variables));
  }

  add(batch: RawTable): void {
    const schema = this.profiles.map(({ field }) => field);
    const { table } = parseTable(batch, schema);
    const encoded = new Map<string, Float64Array>();
    for (const [index, variable] of this.#variables.entries()) {
      const column = valueAt(table, variable.name);
      if (column instanceof Float64Array) {
        this.#histograms[index]?.addAll(column);
      }
      encoded.set(variable.name, variable.encode(column));
    }
    this.#matrix.add(encoded);
    for (const relations of this.#targets) {
      relations.add(encoded, valueAt(table, relations.target.name));
    }
  }

  save(): SavedDistributions {
    return {
      histograms: this.#histograms.map((histogram) => histogram?.counts ?? []),
      matrix: this.#matrix.save(),
      targets: this.#targets.map((relations) => relations.save()),
    };
  }

  merge({ histograms, matrix, targets }: SavedDistributions): void {
    for (const [index, counts] of histograms.entries()) {
      this.#histograms[index]?.merge(counts);
    }
    this.#matrix.merge(matrix);
    for (const [index, relations] of this.#targets.entries()) {
      relations.merge(itemAt(targets, index));
    }
  }

  finish(): Pick<Analysis, "columns" | "correlations" | "targets"> {
    return {
      columns: this.profiles.map((profile, index) => profile.finish(this.#histograms[index])),
      correlations: this.#matrix.finish(),
      targets: this.#targets.map((relations) => relations.finish()),
    };
  }
}
