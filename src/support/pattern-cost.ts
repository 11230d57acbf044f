// An upper bound on the work of a backtracking matcher, from a pattern's form alone.
//
// A choice (of an alternative, or between another round and going on) is settled if no two of its
// options can start with the same character: all but one then fail at once. Only the other choices
// multiply the paths that the matcher may have to walk.

import { createRequire } from "node:module";
import type { AST } from "@eslint-community/regexpp";

/** Some milliseconds at worst. */
const MOST_STEPS = 4_000_000;
const LONGEST_EXAMINED = 2000;

/** A bit for each ASCII character, and one for all others together. */
type Characters = bigint;
const NONE: Characters = 0n;
const BEYOND_ASCII: Characters = 1n << 128n;
const ASCII = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));

/** A piece of a pattern. */
interface Part {
  readonly first: Characters;
  readonly mayBeEmpty: boolean;
  /** How many paths can lead through it, in a text of this length, if `next` may follow it. */
  paths(length: number, next: Characters): number;
}

const EMPTY: Part = { first: NONE, mayBeEmpty: true, paths: () => 1 };
const UNBOUNDED: Part = { ...EMPTY, paths: () => Number.POSITIVE_INFINITY };

function startOf(part: Part, next: Characters): Characters {
  return part.mayBeEmpty ? part.first | next : part.first;
}

function sequence(parts: readonly Part[]): Part {
  return {
    first: parts.reduceRight((next, part) => startOf(part, next), NONE),
    mayBeEmpty: parts.every((part) => part.mayBeEmpty),
    paths(length, next) {
      let product = 1;
      let following = next;
      for (const part of parts.toReversed()) {
        product *= part.paths(length, following);
        following = startOf(part, following);
      }
      return product;
    },
  };
}

function choice(options: readonly Part[]): Part {
  const emptyCount = options.filter((option) => option.mayBeEmpty).length;
  return {
    first: options.reduce((all, option) => all | option.first, NONE),
    mayBeEmpty: emptyCount > 0,
    paths(length, next) {
      let isSettled = emptyCount < 2;
      let seen = NONE;
      for (const start of options.map((option) => startOf(option, next))) {
        isSettled &&= (seen & start) === NONE;
        seen |= start;
      }
      const counts = options.map((option) => option.paths(length, next));
      return isSettled ? Math.max(...counts) : counts.reduce((sum, count) => sum + count);
    },
  };
}

function repeat(body: Part, { min, max }: AST.Quantifier): Part {
  if (max <= 1) {
    return min === 1 ? body : choice([body, EMPTY]);
  }
  if (body.mayBeEmpty) {
    return UNBOUNDED;
  }
  return {
    first: body.first,
    mayBeEmpty: min === 0,
    paths(length, next) {
      const ends = (body.first & next) === NONE ? 1 : Math.min(max - min, length) + 1;
      return ends * body.paths(length, body.first | next) ** Math.min(max, length + 1);
    },
  };
}

function lookahead(body: Part): Part {
  return { ...EMPTY, paths: (length) => body.paths(length, NONE) * (length + 1) };
}

function staysInAscii(node: AST.Node): boolean {
  switch (node.type) {
    case "Character":
      return node.value < ASCII.length;
    case "CharacterClassRange":
      return staysInAscii(node.max);
    case "CharacterSet":
      return (node.kind === "digit" || node.kind === "word") && !node.negate;
    case "CharacterClass":
      return !node.negate && node.elements.every(staysInAscii);
    default:
      return false;
  }
}

function oneCharacter(node: AST.Node, flags: string): Part {
  // A character's own spelling, such as \1 or \c, can mean something else when it stands alone.
  const isPlain = node.type === "Character" && staysInAscii(node);
  const source = isPlain ? `\\x${node.value.toString(16).padStart(2, "0")}` : node.raw;
  const alone = new RegExp(source, flags);
  const inAscii = ASCII.reduce(
    (set, character, code) => (alone.test(character) ? set | (1n << BigInt(code)) : set),
    NONE,
  );
  const first = staysInAscii(node) ? inAscii : inAscii | BEYOND_ASCII;
  return { first, mayBeEmpty: false, paths: () => 1 };
}

function partOf(node: AST.Node, flags: string): Part {
  const partsOf = (nodes: readonly AST.Node[]): Part[] => nodes.map((one) => partOf(one, flags));
  switch (node.type) {
    case "Pattern":
    case "Group":
    case "CapturingGroup":
      return choice(partsOf(node.alternatives));
    case "Alternative":
      return sequence(partsOf(node.elements));
    case "Quantifier":
      return repeat(partOf(node.element, flags), node);
    case "Assertion":
      if (node.kind === "lookahead") {
        return lookahead(choice(partsOf(node.alternatives)));
      }
      return node.kind === "lookbehind" ? UNBOUNDED : EMPTY;
    case "Character":
    case "CharacterSet":
    case "CharacterClass":
      return oneCharacter(node, flags);
    default:
      return UNBOUNDED;
  }
}

function parse(source: string, unicode: boolean): AST.Pattern | undefined {
  const { RegExpParser }: typeof import("@eslint-community/regexpp") = createRequire(
    import.meta.url,
  )("@eslint-community/regexpp");
  try {
    // Later syntax can change the flags midway, which the bound does not follow.
    const parser = new RegExpParser({ ecmaVersion: 2023 });
    return parser.parsePattern(source, 0, source.length, { unicode });
  } catch {
    return undefined;
  }
}

function isAnchored({ alternatives }: AST.Pattern): boolean {
  return alternatives.every(({ elements: [first] }) => first?.raw === "^");
}

export type PatternFlags = "" | "g" | "u" | "gu" | "i";

/** The length up to which all matches in any text are surely found at once. -1 if there is none. */
export function surelyQuickLength(source: string, flags: PatternFlags): number {
  const tree = source.length > LONGEST_EXAMINED ? undefined : parse(source, flags.includes("u"));
  if (tree === undefined) {
    return -1;
  }
  const whole = partOf(tree, flags.replace("g", ""));
  const steps = (length: number): number => {
    const starts = isAnchored(tree) ? 1 : length + 1;
    return starts * whole.paths(length, NONE) * (length + 1) * (source.length + 1);
  };
  let quick = -1;
  for (let length = 0; steps(length) <= MOST_STEPS; length = Math.ceil(length * 1.25) + 1) {
    quick = length;
  }
  return quick;
}
