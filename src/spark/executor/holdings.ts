const MOST_SHARED_BYTES = 128 * 2 ** 20;

/** What an executor's process keeps from one task to the next. */
export class Holdings {
  readonly #residents = new Map<string, Promise<unknown>>();
  /** The least recently used first. */
  readonly #shared = new Map<number, Uint8Array>();
  #sharedBytes = 0;

  resident<Value>(key: string, make: () => Promise<Value>): Promise<Value> {
    if (!this.#residents.has(key)) {
      const made = make();
      this.#residents.set(key, made);
      made.catch(() => this.#residents.delete(key));
    }
    return this.#residents.get(key) as Promise<Value>;
  }

  async shared(id: number, fetch: () => Promise<Uint8Array>): Promise<Uint8Array> {
    const bytes = this.#shared.get(id) ?? (await fetch());
    this.#forget(id);
    for (const oldest of this.#shared.keys()) {
      if (this.#sharedBytes + bytes.length > MOST_SHARED_BYTES) {
        this.#forget(oldest);
      }
    }
    this.#shared.set(id, bytes);
    this.#sharedBytes += bytes.length;
    return bytes;
  }

  #forget(id: number): void {
    this.#sharedBytes -= this.#shared.get(id)?.length ?? 0;
    this.#shared.delete(id);
  }
}
