import { faultOfPattern, Pattern } from "../../support/pattern.js";
import { DEFAULT_ZONE, writeTime } from "./calendar.js";
import { ExpressionFault } from "./fault.js";
import {
  areWhole,
  BOOLEAN,
  constantChoice,
  constantText,
  expectKind,
  expectSingle,
  lenient,
  NUMBER,
  type Operation,
  type Shape,
  strict,
  TEXT,
  type Term,
  type Value,
  WHOLE,
} from "./term.js";

const WHOLE_NUMBER = /^[+-]?\d+$/;
const PLAIN_NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

const READS_AS = {
  integer: (text: string) => WHOLE_NUMBER.test(text) && Number.isSafeInteger(Number(text)),
  double: (text: string) => PLAIN_NUMBER.test(text) && Number.isFinite(Number(text)),
  boolean: (text: string) => /^(true|false|yes|no|0|1)$/i.test(text),
};

function textual(
  count: number,
  shape: Shape,
  compute: (...texts: string[]) => Value | boolean,
): Operation {
  return {
    arity: [count, count],
    build(...operands) {
      const texts = operands.map((operand) => expectKind(operand, "text"));
      return strict(shape, texts, compute);
    },
  };
}

function patternOf(term: Term, flags: "" | "g"): Pattern {
  const source = constantText(term);
  const fault = faultOfPattern(source, flags);
  if (fault !== undefined) {
    const hint = "Use JavaScript's syntax, with a backslash before a sign that stands for itself.";
    throw new ExpressionFault(term.position, `bad regular expression: ${fault}`, hint);
  }
  return new Pattern(source, flags);
}

function writerOf(term: Term): (value: Value) => string {
  if (expectSingle(term).kind === "time") {
    return (time) => writeTime(Number(time), undefined, term.zone ?? DEFAULT_ZONE) ?? "";
  }
  return term.kind === "boolean" ? (value) => String(value === 1) : String;
}

export const TEXT_OPERATORS: Record<string, Operation> = {
  matches: {
    arity: [2, 2],
    build(subject: Term, source: Term) {
      const pattern = patternOf(source, "");
      return strict(BOOLEAN, [expectKind(subject, "text")], (text: string) => pattern.test(text));
    },
  },
};

export const TEXT_FUNCTIONS: Record<string, Operation> = {
  length: textual(1, WHOLE, (text) => [...text].length),
  lower: textual(1, TEXT, (text) => text.toLowerCase()),
  upper: textual(1, TEXT, (text) => text.toUpperCase()),
  trim: textual(1, TEXT, (text) => text.trim()),
  contains: textual(2, BOOLEAN, (text, part) => text.includes(part)),
  startsWith: textual(2, BOOLEAN, (text, part) => text.startsWith(part)),
  endsWith: textual(2, BOOLEAN, (text, part) => text.endsWith(part)),
  substring: {
    arity: [2, 3],
    build(subject: Term, ...bounds) {
      const numbers = bounds.map((bound) => expectKind(bound, "number"));
      const slice = (text: string, ...range: number[]): string =>
        [...text].slice(...range).join("");
      return strict(TEXT, [expectKind(subject, "text"), ...numbers], slice);
    },
  },
  replace: {
    arity: [3, 3],
    build(subject: Term, source: Term, replacement: Term) {
      const pattern = patternOf(source, "g");
      const substitute = constantText(replacement);
      const replace = (text: string): string => pattern.replace(text, substitute);
      return strict(TEXT, [expectKind(subject, "text")], replace);
    },
  },
  extract: {
    arity: [2, 2],
    build(subject: Term, source: Term) {
      const pattern = patternOf(source, "");
      return strict(TEXT, [expectKind(subject, "text")], (text: string) => {
        const match = pattern.match(text);
        return match?.[match.length > 1 ? 1 : 0] ?? null;
      });
    },
  },
  concat: {
    arity: [2, Number.POSITIVE_INFINITY],
    build(...operands) {
      const writers = operands.map(writerOf);
      return lenient(TEXT, operands, (...values) =>
        values.map((value, index) => (value === null ? "" : writers[index]?.(value))).join(""),
      );
    },
  },
  toText: { arity: [1, 1], build: (operand: Term) => strict(TEXT, [operand], writerOf(operand)) },
  toNumber: {
    arity: [1, 1],
    build(operand: Term) {
      if (expectSingle(operand).kind !== "text") {
        return strict(areWhole([operand]) ? WHOLE : NUMBER, [operand], (value: number) => value);
      }
      const read = (text: string): number => (READS_AS.double(text) ? Number(text) : Number.NaN);
      return strict(NUMBER, [operand], read);
    },
  },
  isInvalid: {
    arity: [2, 2],
    build(subject: Term, type: Term) {
      const reads = READS_AS[constantChoice(type, ["integer", "double", "boolean"])];
      const isInvalid = (text: Value | null): boolean => text !== null && !reads(String(text));
      return lenient(BOOLEAN, [expectKind(subject, "text")], isInvalid);
    },
  },
};
