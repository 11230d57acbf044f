// The numbers of NumPy's `default_rng(seed)`, so that a seed starts an episode where Gymnasium
// starts it: SeedSequence hashes the seed into the state of a PCG64.

const POOL_WORDS = 4;
const MULTIPLIER = 0x2360ed051fc65da44385df649fccf645n;

/** A hash whose constant changes with each word that it takes. */
function runningHash(start: number, factor: number): (word: number) => number {
  let constant = start;
  return (word) => {
    const masked = word ^ constant;
    constant = Math.imul(constant, factor);
    const product = Math.imul(masked, constant);
    return product ^ (product >>> 16);
  };
}

function entropyPool(seed: number): Uint32Array {
  const hash = runningHash(0x43b0d7e5, 0x931e8875);
  const pool = Uint32Array.of(hash(seed), hash(seed / 2 ** 32), hash(0), hash(0));
  for (let from = 0; from < POOL_WORDS; from++) {
    for (let to = 0; to < POOL_WORDS; to++) {
      if (from !== to) {
        const kept = Math.imul(0xca01f9dd, pool[to] as number);
        const mixed = kept - Math.imul(0x4973f715, hash(pool[from] as number));
        pool[to] = mixed ^ (mixed >>> 16);
      }
    }
  }
  return pool;
}

/** Gives a function that draws as `Generator.uniform(low, high)` does. */
export function numpyUniform(seed: number): (low: number, high: number) => number {
  const pool = entropyPool(seed);
  const hash = runningHash(0x8b51f9dd, 0x58f38ded);
  const next64 = (first: number): bigint => {
    const low = BigInt(hash(pool[first] as number) >>> 0);
    return low | (BigInt(hash(pool[first + 1] as number) >>> 0) << 32n);
  };
  const start = (next64(0) << 64n) | next64(2);
  const increment = (((next64(0) << 64n) | next64(2)) << 1n) | 1n;
  let state = BigInt.asUintN(128, (increment + start) * MULTIPLIER + increment);

  return (low, high) => {
    state = BigInt.asUintN(128, state * MULTIPLIER + increment);
    const folded = BigInt.asUintN(64, (state >> 64n) ^ state);
    const turn = state >> 122n;
    const word = BigInt.asUintN(64, (folded >> turn) | (folded << (64n - turn)));
    return low + (high - low) * (Number(word >> 11n) / 2 ** 53);
  };
}
