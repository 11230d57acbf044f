import { byteSize } from "../engine/dtype.js";
import { CACHE_LINE_BYTES } from "../engine/memory.js";
import type { Sizes } from "../engine/session.js";
import { evaluateDim } from "../graph/dims.js";
import type { Storage } from "../graph/view.js";
import { isTemporary, readsOf, type Step, writesOf } from "./step.js";

export interface MemoryPlan {
  /** In bytes from the start of the arena. */
  readonly offsets: ReadonlyMap<Storage, number>;
  readonly bytes: number;
}

interface Tenant {
  readonly bytes: number;
  readonly firstUse: number;
  lastUse: number;
  offset: number;
}

export function storageBytes({ length, dtype }: Storage, limits: Sizes): number {
  return evaluateDim(length, limits) * byteSize(dtype);
}

/** Places the temporaries of one entry, at their largest sizes. Those never live together share. */
export function planMemory(steps: readonly Step[], limits: Sizes): MemoryPlan {
  const tenants = findLifetimes(steps, limits);
  const placed: Tenant[] = [];
  // Largest first, so that small ones fill the gaps.
  for (const tenant of [...tenants.values()].sort((left, right) => right.bytes - left.bytes)) {
    const neighbours = placed
      .filter((other) => other.firstUse <= tenant.lastUse && tenant.firstUse <= other.lastUse)
      .sort((left, right) => left.offset - right.offset);
    for (const neighbour of neighbours) {
      if (tenant.offset + tenant.bytes <= neighbour.offset) {
        break;
      }
      tenant.offset = Math.max(tenant.offset, neighbour.offset + neighbour.bytes);
    }
    placed.push(tenant);
  }
  return {
    offsets: new Map([...tenants].map(([storage, { offset }]) => [storage, offset])),
    bytes: placed.reduce((end, { offset, bytes }) => Math.max(end, offset + bytes), 0),
  };
}

function findLifetimes(steps: readonly Step[], limits: Sizes): Map<Storage, Tenant> {
  const tenants = new Map<Storage, Tenant>();
  for (const [index, step] of steps.entries()) {
    for (const { storage } of [...readsOf(step), ...writesOf(step)]) {
      const known = tenants.get(storage);
      if (known !== undefined) {
        known.lastUse = index;
      } else if (isTemporary(storage)) {
        const lines = Math.ceil(storageBytes(storage, limits) / CACHE_LINE_BYTES);
        const bytes = lines * CACHE_LINE_BYTES;
        tenants.set(storage, { bytes, firstUse: index, lastUse: index, offset: 0 });
      }
    }
  }
  return tenants;
}
