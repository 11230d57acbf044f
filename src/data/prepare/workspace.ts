import type { TableStream } from "../readers/index.js";
import { RowStore } from "../row-store.js";
import type { SchemaOptions } from "../schema/field.js";
import { type InferredField, SchemaSurvey } from "../schema/infer.js";
import { namedAs } from "./match-names.js";
import { Sorter } from "./sorting/sorter.js";
import type { Batches } from "./step.js";

/** A source, a step's sorter, the one it feeds and the caller's store can be full at once. */
const MEMORY_SHARES = 4;

export function sourceSurvey(names: readonly string[], declared: SchemaOptions): SchemaSurvey {
  // As targets, numbered identifiers stay numbers, which is how keys must sort and match.
  return new SchemaSurvey(names, declared, names);
}

/** The memory and the disk space that one run holds. */
export class Workspace {
  readonly #held: { close(): void }[] = [];
  readonly #share: number;

  constructor(
    memoryLimit: number,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.#share = memoryLimit / MEMORY_SHARES;
  }

  /** Takes in a whole source under these names, and finds its types. */
  async survey(
    stream: TableStream,
    names: readonly string[],
    declared: SchemaOptions,
  ): Promise<{ inferred: InferredField[]; batches: Batches }> {
    const header = { ...stream, names };
    const store = new RowStore(header, { memoryLimit: this.#share, signal: this.signal });
    this.#held.push(stream, store);
    const survey = sourceSurvey(names, declared);
    for await (const batch of namedAs(stream.batches, names)) {
      survey.add(batch);
      store.add(batch);
    }
    return { inferred: survey.finish(), batches: store.batches() };
  }

  sorter<Item>(): Sorter<Item> {
    const sorter = new Sorter<Item>(this.#share, this.signal);
    this.#held.push(sorter);
    return sorter;
  }

  close(): void {
    for (const resource of this.#held.splice(0)) {
      resource.close();
    }
  }
}
