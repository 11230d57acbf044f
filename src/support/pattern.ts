// Every regular expression that a user, a model or a pipeline supplies runs through here.
// JavaScript's own matcher does the work, under a clock unless it is sure to be quick.

import { createContext, Script } from "node:vm";
import { type Place, quote, UserError } from "./errors.js";
import { type PatternFlags, surelyQuickLength } from "./pattern-cost.js";

export const LONGEST_PATTERN = 20_000;
/** Of processor time for one text, and as much again for each MiB of it. */
export const LONGEST_MATCH_SECONDS = 1;

const FULL_ALLOWANCE_MS = LONGEST_MATCH_SECONDS * 1000;
/** Time that was used comes back slowly, so that many slow texts cannot add up to a hang. */
const REFILL_PER_TEXT_MS = 1;
const MOST_REMEMBERED = 1000;

// V8's optimizer walks every path through a pattern's first characters, and no clock can stop it.
// So only plain patterns are optimized: those with few choices, and quick on such a start.
const OPTIMIZER_LOOKAHEAD = 4;
const MOST_OPTIMIZED_CHOICES = 16;
/**
 * An alternative that never matches. Its length is past what V8 optimizes, and since it takes no
 * character, V8 builds no table for skipping ahead.
 */
const NO_OPTIMIZING = `|(?![${"a".repeat(20 * 1024)}]{0})`;

/** V8 builds that table after each of these too, so they are spelt out. */
const BOUNDARIES = new Map([
  [String.raw`\b`, String.raw`(?:(?<=\w)(?!\w)|(?<!\w)(?=\w))`],
  [String.raw`\B`, String.raw`(?:(?<=\w)(?=\w)|(?<!\w)(?!\w))`],
]);
const ESCAPE_OR_CLASS = /\\.|\[(?:\\.|[^\\\]])*\]/gs;

function unoptimized(source: string): string {
  return source.replace(ESCAPE_OR_CLASS, (piece) => BOUNDARIES.get(piece) ?? piece) + NO_OPTIMIZING;
}

/** Why this is no usable pattern, if it is none. */
export function faultOfPattern(source: string, flags: PatternFlags): string | undefined {
  if (source.length > LONGEST_PATTERN) {
    return `it is longer than the limit of ${LONGEST_PATTERN} characters`;
  }
  try {
    new RegExp(source, flags);
    return undefined;
  } catch (error) {
    return String(error).split(": ").at(-1)?.toLowerCase();
  }
}

// Each batch of rows compiles its patterns anew.
const quickLengths = new Map<string, number>();

function quickLengthOf(source: string, flags: PatternFlags): number {
  const key = `${flags}/${source}`;
  const length = quickLengths.get(key) ?? surelyQuickLength(source, flags);
  if (quickLengths.size >= MOST_REMEMBERED) {
    quickLengths.clear();
  }
  quickLengths.set(key, length);
  return length;
}

let clock: { readonly script: Script; readonly context: { work?: () => void } } | undefined;

/** Stops `work` when the time runs out, which only a script allows. */
function runAtMost(milliseconds: number, work: () => void): void {
  clock ??= { script: new Script("work()"), context: createContext({}) };
  clock.context.work = work;
  try {
    clock.script.runInContext(clock.context, { timeout: Math.ceil(milliseconds) });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") {
      throw error;
    }
  }
}

interface PatternOptions {
  /** What messages call it, if the user wrote something other than its source. */
  readonly written?: string | undefined;
  /** Where the text that is being matched comes from. */
  readonly place?: () => Place;
}

export class Pattern {
  readonly #expression: RegExp;
  readonly #quickLength: number;
  #allowanceMs = FULL_ALLOWANCE_MS;
  #isOnTheClock = false;
  #text = "";

  /** `faultOfPattern` must have found nothing wrong with the source. */
  constructor(
    readonly source: string,
    flags: PatternFlags,
    private readonly options: PatternOptions = {},
  ) {
    this.#quickLength = quickLengthOf(source, flags);
    const choices = source.match(/[|*+{]|(?<!\()\?/g)?.length ?? 0;
    const isTangled = choices > MOST_OPTIMIZED_CHOICES || this.#quickLength < OPTIMIZER_LOOKAHEAD;
    this.#expression = new RegExp(isTangled ? unoptimized(source) : source, flags);
  }

  test(text: string): boolean {
    return this.guard(text, () => text.search(this.#expression) >= 0);
  }

  /** As `String.match`: every match with the flag g, else the first and its groups. */
  match(text: string): RegExpMatchArray | null {
    return this.guard(text, () => text.match(this.#expression));
  }

  replace(text: string, replacement: string): string {
    return this.guard(text, () => text.replace(this.#expression, replacement));
  }

  /** For `work` that runs this same pattern on the text. It may be started more than once. */
  guard<Result>(text: string, work: () => Result): Result {
    this.#text = text;
    if (this.#isOnTheClock || text.length <= this.#quickLength) {
      return work();
    }
    return this.together([text], work);
  }

  /** Starts the clock once for all texts that `work` matches. It may be started more than once. */
  together<Result>(texts: readonly string[], work: () => Result): Result {
    const length = texts.reduce((sum, text) => sum + text.length, 0);
    const refilled = this.#allowanceMs + texts.length * REFILL_PER_TEXT_MS;
    let leftMs = Math.min(refilled, FULL_ALLOWANCE_MS) + (length / 2 ** 20) * FULL_ALLOWANCE_MS;
    // A busy or suspended machine lets time pass without work, and then gets a longer try.
    for (let stretch = 1; leftMs > 0; stretch *= 2) {
      const { finished, usedMs } = this.#attempt(leftMs * stretch, work);
      leftMs -= usedMs;
      if (finished !== undefined) {
        this.#allowanceMs = Math.max(leftMs, 0);
        return finished.result;
      }
    }
    this.#allowanceMs = FULL_ALLOWANCE_MS;
    throw this.#refusal(`takes longer than the limit of ${LONGEST_MATCH_SECONDS} s`);
  }

  #attempt<Result>(
    milliseconds: number,
    work: () => Result,
  ): { finished: { result: Result } | undefined; usedMs: number } {
    let finished: { result: Result } | undefined;
    let elapsedMs = milliseconds;
    const usageBefore = process.cpuUsage();
    this.#isOnTheClock = true;
    try {
      runAtMost(milliseconds, () => {
        const start = performance.now();
        finished = { result: work() };
        elapsedMs = performance.now() - start;
      });
    } catch (error) {
      // The matcher ran out of stack, or could not compile so large a pattern.
      const isTooLarge = error instanceof RangeError || error instanceof SyntaxError;
      throw isTooLarge ? this.#refusal("needs too much memory", error) : error;
    } finally {
      this.#isOnTheClock = false;
    }
    const { user, system } = process.cpuUsage(usageBefore);
    return { finished, usedMs: Math.min(elapsedMs, (user + system) / 1000) };
  }

  #refusal(fault: string, cause?: unknown): UserError {
    const { written = this.source, place } = this.options;
    return new UserError({
      code: "slow-pattern",
      at: place?.(),
      message: `the pattern ${quote(written)} ${fault} for ${quote(this.#text)}`,
      hint: "Remove repeats that can match the same text in many ways, such as (a+)+. If the pattern is a model's, train it again.",
      cause,
    });
  }
}

/** A match in which every group of the pattern is listed, and none has a value. */
export function blankMatch(source: string): RegExpMatchArray | null {
  return new Pattern(`|${source}`, "", { written: source }).match("");
}
