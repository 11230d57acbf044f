/** The result of `work` for each item, in order, with up to `width` of them under way at once. */
export async function* mapAhead<Item, Result>(
  items: Iterable<Item>,
  width: number,
  work: (item: Item) => Promise<Result>,
): AsyncGenerator<Result, void> {
  const started: Promise<Result>[] = [];
  try {
    for (const item of items) {
      const result = work(item);
      // A failure is thrown when its turn comes, and must not count as unhandled until then.
      result.catch(() => {});
      started.push(result);
      if (started.length >= width) {
        yield* started.splice(0, 1);
      }
    }
    yield* started;
  } finally {
    await Promise.allSettled(started);
  }
}
