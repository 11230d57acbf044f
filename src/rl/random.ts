import { purposeCode, type RandomKey } from "../engine/random.js";
import { scramble } from "../support/numbers.js";

const WORD = 2 ** 32;
const WARM_UP_ROUNDS = 12;

/** A stream of random numbers (SFC32) for draws too small to be worth a call of the engine. */
export class RandomStream {
  private readonly words = new Uint32Array(4);

  /** With `saved`, it goes on from where `state()` gave that. */
  constructor({ seed, purpose, step = 0 }: RandomKey, saved?: ArrayLike<number>) {
    if (saved !== undefined) {
      this.words.set(saved);
      return;
    }
    this.words.set([scramble(seed), purposeCode(purpose), scramble(step), seed / WORD + 1]);
    for (let round = 0; round < WARM_UP_ROUNDS; round++) {
      this.word();
    }
  }

  state(): Float64Array {
    return Float64Array.from(this.words);
  }

  /** From 0 up to, but not including, 1. */
  uniform(): number {
    return this.word() / WORD;
  }

  /** One of 0 … count - 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Of mean 0 and deviation 1. */
  normal(): number {
    const radius = Math.sqrt(-2 * Math.log(1 - this.uniform()));
    return radius * Math.cos(2 * Math.PI * this.uniform());
  }

  private word(): number {
    const { words } = this;
    const second = words[1] as number;
    const third = words[2] as number;
    const counter = words[3] as number;
    const result = ((words[0] as number) + second + counter) >>> 0;
    words[0] = second ^ (second >>> 9);
    words[1] = third + (third << 3);
    words[2] = ((third << 21) | (third >>> 11)) + result;
    words[3] = counter + 1;
    return result;
  }
}

const EPISODE_PURPOSES = ["training", "selection", "evaluation"] as const;

/** To learn from, to choose the best policy by, or to score it on. */
export type EpisodePurpose = (typeof EPISODE_PURPOSES)[number];

export interface EpisodeKey {
  readonly seed: number;
  readonly purpose: EpisodePurpose;
  /** Which of an agent's actors. */
  readonly index?: number | undefined;
}

/** Each purpose has a range of its own, and all fit the signed 32 bits of any language's seeds. */
const SEEDS_PER_PURPOSE = 2 ** 29;

/** The seed for an environment's `reset`. No two purposes share one. */
export function episodeSeed({ seed, purpose, index = 0 }: EpisodeKey, episode: number): number {
  const first = new RandomStream({ seed, purpose, step: index }).below(SEEDS_PER_PURPOSE);
  // An odd stride visits every seed of the range before it repeats one.
  const offset = (first + (Math.imul(episode, 0x9e3779b1) >>> 0)) % SEEDS_PER_PURPOSE;
  return EPISODE_PURPOSES.indexOf(purpose) * SEEDS_PER_PURPOSE + offset;
}

/**
 * Another seed of the same purpose, one for one. Episodes' seeds rise by a fixed stride, which
 * NumPy's hashing hides, but a user's `seed % 3` or linear generator would show. It mixes within
 * the purpose's 29 bits, which `scramble` would leave.
 */
export function patternlessSeed(seed: number): number {
  const mask = SEEDS_PER_PURPOSE - 1;
  let mixed = seed & mask;
  for (const factor of [0x85ebca6b, 0xc2b2ae35]) {
    mixed = Math.imul(mixed ^ (mixed >>> 15), factor) & mask;
  }
  return seed - (seed & mask) + (mixed ^ (mixed >>> 15));
}
