// The objects of a configuration, as Jackson writes them.

import * as z from "zod";
import { quote } from "../../support/errors.js";
import type { ModelSource } from "../model-source.js";
import { currentClassName } from "./alpha-names.js";

export const jsonObject = z.record(z.string(), z.unknown());
export const count = z
  .int()
  .positive()
  .max(2 ** 31);
export const margin = z
  .int()
  .nonnegative()
  .max(2 ** 24);

const LIBRARY_PACKAGE =
  /^org\.(deeplearning4j\.nn\.(conf|modelimport\.keras\.preprocessors)|nd4j\.linalg)\./;

/** Something sound that Lathe does not implement. */
export class Unimplemented extends Error {
  constructor(
    readonly type: string,
    readonly reason?: string,
  ) {
    super(reason ?? type);
  }
}

/** Remembers which attributes were read, so that none is ignored. */
export class Settings {
  private readonly read = new Set<string>(["@class"]);

  constructor(
    /** The plain name of one of the library's classes, or the full name of any other. */
    readonly type: string,
    readonly json: Readonly<Record<string, unknown>>,
    private readonly source: ModelSource,
  ) {}

  /** Null counts as absent, and takes the fallback. */
  get<Value>(key: string, schema: z.ZodType<Value>, fallback?: Value): Value {
    this.read.add(key);
    const given = this.json[key] ?? fallback;
    const parsed = schema.safeParse(given);
    if (!parsed.success) {
      const found = given === undefined ? "missing" : quote(JSON.stringify(given));
      throw this.source.damaged(`${quote(key)} of ${quote(this.type)} is ${found}`);
    }
    return parsed.data;
  }

  count(key: string, fallback?: number): number {
    return this.get(key, count, fallback);
  }

  number(key: string, fallback?: number): number {
    return this.get(key, z.number(), fallback);
  }

  flag(key: string, fallback: boolean): boolean {
    return this.get(key, z.boolean(), fallback);
  }

  /** The value of a Java enum. */
  choice<const Word extends string>(key: string, known: readonly Word[], fallback?: Word): Word {
    const given = this.get<string>(key, z.string(), fallback);
    const word = known.find((each) => each === given);
    if (word === undefined) {
      throw this.refuse(`${key} ${quote(given)}`);
    }
    return word;
  }

  /** Whether a data format, such as NCHW or NWC, has its channels right after the batch. */
  isChannelsFirst(key: string): boolean {
    const formats = ["NCW", "NWC", "NCHW", "NHWC", "NCDHW", "NDHWC"];
    return this.choice(key, formats, "NCHW").startsWith("NC");
  }

  has(key: string): boolean {
    this.read.add(key);
    return (this.json[key] ?? undefined) !== undefined;
  }

  /** An object that names no class. */
  section(key: string): Settings {
    return new Settings(key, this.get(key, jsonObject), this.source);
  }

  child(key: string): Settings {
    return this.typed(this.get(key, jsonObject));
  }

  children(key: string): Settings[] {
    return this.get(key, z.array(jsonObject)).map((json) => this.typed(json));
  }

  sections(key: string): Settings[] {
    return this.get(key, z.array(jsonObject)).map((json) => new Settings(key, json, this.source));
  }

  /** For attributes that cannot change a prediction. */
  pass(...keys: readonly string[]): void {
    for (const key of keys) {
      this.read.add(key);
    }
  }

  refuseUnread(): void {
    const unread = Object.keys(this.json).filter((key) => !this.read.has(key));
    const set = unread.filter((key) => this.json[key] !== null);
    if (set.length > 0) {
      throw this.refuse(`the attribute ${set.map(quote).join(", ")}`);
    }
  }

  refuse(reason?: string): Unimplemented {
    return new Unimplemented(this.type, reason);
  }

  /** 1.0.0-alpha wraps an object in a short name; later versions give its class. */
  private typed(json: Record<string, unknown>): Settings {
    const className = json["@class"];
    if (typeof className === "string") {
      const isLibrary = LIBRARY_PACKAGE.test(className);
      return new Settings(isLibrary ? className.replace(/.*\./, "") : className, json, this.source);
    }
    const [name, ...others] = Object.keys(json);
    const inner = jsonObject.safeParse(json[name ?? ""]);
    if (name === undefined || others.length > 0 || !inner.success) {
      throw this.source.damaged(`an object in ${quote(this.type)} names no class`);
    }
    return new Settings(currentClassName(name), inner.data, this.source);
  }
}

/** Reads an object by its class's entry in a table. */
export function readBy<Result>(
  table: Readonly<Record<string, (settings: Settings) => Result>>,
  settings: Settings,
): Result {
  const read = Object.hasOwn(table, settings.type) ? table[settings.type] : undefined;
  if (read === undefined) {
    throw settings.refuse();
  }
  const result = read(settings);
  settings.refuseUnread();
  return result;
}
