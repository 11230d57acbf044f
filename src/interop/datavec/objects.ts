// Java objects as Jackson writes them.

import * as z from "zod";
import { quote } from "../../support/errors.js";

/** Why a part cannot be imported. index.ts adds the place and makes it a UserError. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly code:
      | "datavec-unsupported"
      | "datavec-malformed"
      | "target-in-transform" = "datavec-unsupported",
  ) {
    super(message);
  }
}

export interface JavaObject {
  /** Without its package. */
  readonly className: string;
  readonly fields: unknown;
}

function simpleName(name: string): string {
  // A class of another package may share a name with one of DataVec's, and do something else.
  return name.replace(/^org\.datavec\.(\w+\.)*/, "");
}

/** Reads `{ "@class": name, … }`, and the `{ name: { … } }` of 1.0.0-alpha. */
export function javaObject(written: unknown): JavaObject {
  const mapping = readFields(z.record(z.string(), z.unknown()), written);
  if (typeof mapping["@class"] === "string") {
    return { className: simpleName(mapping["@class"]), fields: mapping };
  }
  const [first, ...others] = Object.entries(mapping);
  if (first === undefined || others.length > 0) {
    throw new Refusal("an object does not name its class", "datavec-malformed");
  }
  return { className: simpleName(first[0]), fields: first[1] };
}

export function readFields<Fields>(schema: z.ZodType<Fields>, written: unknown): Fields {
  const parsed = schema.safeParse(written);
  if (parsed.success) {
    return parsed.data;
  }
  const [issue] = parsed.error.issues;
  const key = issue?.path.length ? `${quote(issue.path.join("."))}: ` : "";
  throw new Refusal(`${key}${issue?.message}`, "datavec-malformed");
}

export type Translator<Context, Result> = (fields: unknown, context: Context) => Result;

/** The translators of one family of classes. */
export type Translators<Context, Result = void> = Record<string, Translator<Context, Result>>;

/** Gives `translator(shape, translate)`, which checks an object's fields and hands them on. */
export function translatorFor<Context, Result = void>() {
  return <Shape extends z.ZodRawShape>(
    shape: Shape,
    translate: (fields: z.infer<z.ZodObject<Shape>>, context: Context) => Result,
  ): Translator<Context, Result> => {
    return (fields, context) => translate(readFields(z.object(shape), fields), context);
  };
}

export function translateObject<Context, Result>(
  translators: Translators<Context, Result>,
  written: unknown,
  context: Context,
): Result {
  const { className, fields } = javaObject(written);
  const translate = Object.hasOwn(translators, className) ? translators[className] : undefined;
  if (translate === undefined) {
    throw new Refusal(`${className} has no counterpart`);
  }
  return translate(fields, context);
}

const writable = translatorFor<null, string | number | boolean | null>();
const exactNumber = z.number().refine((value) => Math.abs(value) <= Number.MAX_SAFE_INTEGER, {
  error: "a whole number beyond 2^53 cannot be held exactly",
});
const wholeWritable = writable({ value: exactNumber }, ({ value }) => value);
const realWritable = writable({ value: z.number().or(z.literal("NaN")) }, ({ value }) =>
  value === "NaN" ? null : value,
);

// Base 64 in JSON; a YAML parser has decoded it.
const fromBase64 = z.base64().transform((text) => Buffer.from(text, "base64"));
const binary = z.instanceof(Buffer).or(fromBase64);

const WRITABLES = {
  IntWritable: wholeWritable,
  LongWritable: wholeWritable,
  ByteWritable: wholeWritable,
  DoubleWritable: realWritable,
  FloatWritable: realWritable,
  BooleanWritable: writable({ value: z.boolean() }, ({ value }) => value),
  NullWritable: writable({}, () => null),
  // The buffer is longer than the text.
  Text: writable({ bytes: binary, length: z.int() }, ({ bytes, length }) =>
    bytes.toString("utf8", 0, length),
  ),
};

export function valueOfWritable(written: unknown): string | number | boolean | null {
  return translateObject(WRITABLES, written, null);
}
