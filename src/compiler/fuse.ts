// Fusion changes no bits: each op still rounds as it would alone.

import { coversStorage, type Storage, sameView, type View } from "../graph/view.js";
import {
  type Chain,
  chainInputs,
  countStorages,
  expressionsOf,
  isTemporary,
  readsOf,
  replaceReads,
  type Step,
  storagesOf,
  writesOf,
} from "./step.js";

// The engine allows 256; this many tiles still fit in L1.
const MOST_CHAIN_VALUES = 96;

const KERNELS_WITH_EPILOGUE = new Set([
  "matmul",
  "convolve",
  "convolveBackward",
  "depthwise",
  "depthwiseBackward",
  "maxPool",
]);

/**
 * Sinks each chain or matmul into the first step that reads it, where that is a chain which reads
 * it element for element.
 */
export function fuse(steps: readonly Step[]): Step[] {
  const writeCounts = countStorages(steps.flatMap(writesOf).map(({ storage }) => storage));
  return fuseBlock(steps, writeCounts);
}

/** The counts cover the whole entry: a loop's value is written once within it, and once before. */
function fuseBlock(steps: readonly Step[], writeCounts: ReadonlyMap<Storage, number>): Step[] {
  const isWrittenOnce = (view: View): boolean =>
    isTemporary(view.storage) && writeCounts.get(view.storage) === 1 && coversStorage(view);
  const fused = new Set<Step>();
  // The steps that may still move down, by the storages that they write.
  const movable = new Map<Storage, Step>();
  const settle = (step: Step): void => {
    for (const view of writesOf(step)) {
      movable.delete(view.storage);
    }
  };

  for (const original of steps) {
    let step = fuseNested(original, writeCounts);
    for (const { storage } of readsOf(original)) {
      const producer = movable.get(storage);
      if (producer === undefined) {
        continue;
      }
      settle(producer);
      const merged = merge(producer, step);
      if (merged !== undefined) {
        fused.delete(producer);
        step = merged;
      }
    }
    const written = writesOf(step);
    if (written.every(isWrittenOnce)) {
      for (const { storage } of written) {
        movable.set(storage, step);
      }
    } else {
      // Nothing may move past a write to memory that it reads.
      const changed = storagesOf(written);
      for (const waiting of new Set(movable.values())) {
        if (readsOf(waiting).some(({ storage }) => changed.has(storage))) {
          settle(waiting);
        }
      }
    }
    fused.add(step);
  }
  return [...fused];
}

function fuseNested(step: Step, writeCounts: ReadonlyMap<Storage, number>): Step {
  const { call } = step;
  if (call === undefined) {
    return step;
  }
  const blocks = call.blocks.map((block) => fuseBlock(block, writeCounts));
  return { ...step, call: { ...call, blocks } };
}

function merge(producer: Step, consumer: Step): Step | undefined {
  const { chain } = consumer;
  if (chain === undefined || !canCarryCall(producer, consumer, chain)) {
    return undefined;
  }
  const merged = producer.chain === undefined ? chain : mergeChains(producer.chain, chain);
  if (merged === undefined || expressionsOf(merged).length > MOST_CHAIN_VALUES) {
    return undefined;
  }
  const nodes = [...new Set([...producer.nodes, ...consumer.nodes])];
  return { call: producer.call ?? consumer.call, chain: merged, nodes };
}

/** Whether the consumer's own call and the producer's leave the two free to become one step. */
function canCarryCall(producer: Step, consumer: Step, chain: Chain): boolean {
  const produced = storagesOf(writesOf(producer));
  if (consumer.call?.inputs.some(({ storage }) => produced.has(storage))) {
    return false;
  }
  if (producer.call === undefined) {
    return true;
  }
  if (!KERNELS_WITH_EPILOGUE.has(producer.call.kernel) || consumer.call !== undefined) {
    return false;
  }
  // An epilogue runs while other blocks of the product are unfinished, and their operands in use.
  const operands = storagesOf(producer.call.inputs);
  return (
    chainInputs(chain).every((view) => !produced.has(view.storage) || coversStorage(view)) &&
    chain.outputs.every(({ view }) => !operands.has(view.storage))
  );
}

function mergeChains(producer: Chain, consumer: Chain): Chain | undefined {
  const outputs = new Map(producer.outputs.map((output) => [output.view.storage, output]));
  const shared = chainInputs(consumer).filter(({ storage }) => outputs.has(storage));
  // Passing a value on directly skips its conversion to the stored type, which must change nothing.
  const isExact = ({ dtype }: Storage): boolean =>
    dtype === producer.compute || (dtype === "bool" && producer.compute !== "int64");
  const isSeamless = shared.every((view) => {
    const output = outputs.get(view.storage);
    return output !== undefined && sameView(view, output.view) && isExact(view.storage);
  });
  const overwritten = storagesOf(consumer.outputs.map(({ view }) => view));
  const isSafe = chainInputs(producer).every(({ storage }) => !overwritten.has(storage));
  if (producer.compute !== consumer.compute || shared.length === 0 || !isSeamless || !isSafe) {
    return undefined;
  }
  const rest = replaceReads(consumer, (view) => outputs.get(view.storage)?.value);
  return { compute: consumer.compute, outputs: [...producer.outputs, ...rest] };
}

/** Drops the chain outputs that fusion has left without a reader. `kept` are read afterwards. */
export function dropUnreadOutputs(steps: readonly Step[], kept: readonly View[]): Step[] {
  const read = storagesOf([...steps.flatMap(readsOf), ...kept]);
  const prune = ({ call, chain, nodes }: Step): Step[] => {
    const outputs = (chain?.outputs ?? []).filter(
      ({ view }) => !isTemporary(view.storage) || read.has(view.storage),
    );
    const pruned = {
      call: call && { ...call, blocks: call.blocks.map((block) => block.flatMap(prune)) },
      chain: chain && outputs.length > 0 ? { ...chain, outputs } : undefined,
      nodes,
    };
    return pruned.call === undefined && pruned.chain === undefined ? [] : [pruned];
  };
  return steps.flatMap(prune);
}
