/** Lets the start of a source be read several times, even if the source is a pipe. */
export class Replay {
  // Promises are kept, not chunks, so that a failure is replayed too.
  readonly #start: Promise<IteratorResult<Buffer, void>>[] = [];

  private readonly source: AsyncGenerator<Buffer, void>;

  constructor(bytes: AsyncIterable<Buffer>) {
    this.source = (async function* () {
      yield* bytes;
    })();
  }

  /** Reads from the start, and remembers all that it reads. */
  async *preview(): AsyncGenerator<Buffer, void> {
    for (let index = 0; ; index++) {
      const pending = this.#start[index] ?? this.source.next();
      this.#start[index] = pending;
      const next = await pending;
      if (next.done === true) {
        return;
      }
      yield next.value;
    }
  }

  /** Reads from the start for the last time, in bounded memory. */
  async *play(): AsyncGenerator<Buffer, void> {
    for (const pending of this.#start.splice(0)) {
      const next = await pending;
      if (next.done === true) {
        return;
      }
      yield next.value;
    }
    yield* this.source;
  }
}
