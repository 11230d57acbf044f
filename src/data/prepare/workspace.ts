import type { Warning } from "../../support/errors.js";
import type { TableStream } from "../readers/index.js";
import { RowStore } from "../row-store.js";
import type { SchemaOptions } from "../schema/field.js";
import { SchemaSurvey } from "../schema/infer.js";
import { Sorter } from "./sorting/sorter.js";
import type { TypedSource } from "./step.js";

/** A source, a step's sorter, the one it feeds and the caller's store can be full at once. */
const MEMORY_SHARES = 4;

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

  /** Takes in a whole source, since any of its rows may bear on a column's type. */
  async survey(
    stream: TableStream,
    schema: SchemaOptions,
    onDoubt: (column: string, doubt: Warning) => void,
  ): Promise<TypedSource> {
    const { file, names } = stream;
    const store = new RowStore(stream, { memoryLimit: this.#share, signal: this.signal });
    this.#held.push(stream, store);
    const declared = Object.entries(schema).filter(([name]) => names.includes(name));
    // As targets, numbered identifiers stay numbers, which is how keys must sort and match.
    const survey = new SchemaSurvey(names, Object.fromEntries(declared), names);
    for await (const batch of stream.batches) {
      survey.add(batch);
      store.add(batch);
    }
    const inferred = survey.finish();
    for (const { field, doubt } of inferred) {
      if (doubt !== undefined) {
        onDoubt(field.name, doubt);
      }
    }
    const fields = inferred.map(({ field }) => ({
      ...field,
      copyOf: field.name,
      declared: Object.hasOwn(schema, field.name),
    }));
    return { file, fields, batches: store.batches() };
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
