// Writes out each repetition of a `block`, with names of its own.

import type * as z from "zod";
import type { block } from "./config-layers.js";
import type { WrittenLayer } from "./wrappers.js";

/** What the layers of a block call whatever the block reads. */
const BLOCK_INPUT = "input";

type BlockOptions = z.output<typeof block.options>;

export class Blocks {
  /** Blocks of one name count on, so a stage whose first block differs is still one series. */
  private readonly counts = new Map<string, number>();

  /** `reads` is what the first repetition reads. Each later one reads the one before. */
  expand(
    { name = "block", times }: BlockOptions & { readonly name?: string },
    held: readonly WrittenLayer[],
    reads: readonly string[],
  ): WrittenLayer[] {
    const ownNames = held.map(({ type, options }, index) => {
      const count = held.slice(0, index + 1).filter((layer) => layer.type === type).length;
      return options.name ?? `${type}${count}`;
    });
    const first = this.counts.get(name) ?? 0;
    this.counts.set(name, first + times);
    const expanded: WrittenLayer[] = [];
    for (let round = first; round < first + times; round += 1) {
      const before = round === first ? reads : [`${name}.${round - 1}.${ownNames.at(-1)}`];
      const resolve = (input: string): readonly string[] => {
        if (ownNames.includes(input)) {
          return [`${name}.${round}.${input}`];
        }
        return input === BLOCK_INPUT ? before : [input];
      };
      for (const [index, layer] of held.entries()) {
        const inputs = layer.options.inputs?.flatMap(resolve) ?? (index === 0 && [...before]);
        const wiring = { name: `${name}.${round}.${ownNames[index]}`, ...(inputs && { inputs }) };
        expanded.push({ ...layer, options: { ...layer.options, ...wiring } });
      }
    }
    return expanded;
  }
}
