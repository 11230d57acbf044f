import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
} from "yaml";
import { type ConfigPath, escapeControls, type Place, UserError } from "../support/errors.js";
import { nestedTooDeep } from "../support/nesting.js";
import { valueWithinLimits } from "../support/yaml-limits.js";

/** Whether a problem lies in a key or in the value under it. */
export type Part = "key" | "value";

interface Found {
  readonly key: unknown;
  readonly value: unknown;
  /** False if the path leaves the document, and these nodes are the last on its way. */
  readonly isExact: boolean;
}

/** YAML or JSON text that remembers where and how each value was written. */
export class YamlText {
  readonly value: unknown;
  private readonly document: Document;
  private readonly lines = new LineCounter();

  /** `placeOf` turns a position in the text into the place that errors name. */
  constructor(
    text: string,
    private readonly placeOf: (position: { line: number; character: number }) => Place,
  ) {
    // Keys are column names and class labels: `007` and `TRUE` must stay as written.
    this.document = parseDocument(text, {
      lineCounter: this.lines,
      stringKeys: true,
      merge: true,
      prettyErrors: false,
    });
    const [problem] = [...this.document.errors, ...this.document.warnings];
    if (problem?.code === "RESOURCE_EXHAUSTION") {
      throw nestedTooDeep(this.placeAt(problem.pos[0]));
    }
    if (problem !== undefined) {
      throw this.unreadable(problem, problem.pos[0]);
    }
    try {
      // The copy keeps an override of one alias from reaching the others.
      this.value = unshare(valueWithinLimits(this.document, (offset) => this.placeAt(offset)));
    } catch (cause) {
      throw cause instanceof UserError ? cause : this.unreadable(cause as Error, 0);
    }
  }

  /** Where `path` is written, or else the nearest key above it. */
  locate(path: ConfigPath, part: Part): Place {
    const { key, value, isExact } = this.find(path);
    const isShort = isScalar(value) && value.source !== "";
    const node = isExact && part === "value" && isShort ? value : (key ?? value);
    return this.placeAt(isNode(node) ? (node.range?.[0] ?? 0) : 0);
  }

  /** The scalar at `path` as it was spelt, before YAML took it for a number or a boolean. */
  spelling(path: ConfigPath): string | undefined {
    const { value, isExact } = this.find(path);
    return isExact && isScalar(value) ? value.source : undefined;
  }

  private find(path: ConfigPath): Found {
    let key: unknown;
    let value: unknown = this.document.contents;
    for (const step of path) {
      const child = childOf(value, step);
      if (child === undefined) {
        return { key, value, isExact: false };
      }
      key = child.key;
      value = isAlias(child.value) ? child.value.resolve(this.document) : child.value;
    }
    return { key, value, isExact: true };
  }

  private placeAt(offset: number): Place {
    const { line, col } = this.lines.linePos(offset);
    return this.placeOf({ line, character: col });
  }

  private unreadable(cause: Error, offset: number): UserError {
    return new UserError({
      code: "config-syntax",
      at: this.placeAt(offset),
      message: `not valid YAML or JSON: ${escapeControls(cause.message)}`,
      hint: "Check the indentation and brackets, and put quotes around text that holds : # [ or {.",
      cause,
    });
  }
}

function childOf(node: unknown, step: string | number): Omit<Found, "isExact"> | undefined {
  if (isMap(node)) {
    return node.items.find(({ key }) => isScalar(key) && key.value === String(step));
  }
  const item = isSeq(node) ? node.items[Number(step)] : undefined;
  return item === undefined ? undefined : { key: undefined, value: item };
}

function unshare(value: unknown, ancestors: readonly unknown[] = []): unknown {
  if (typeof value !== "object" || value === null) {
    return value;
  }
  if (ancestors.includes(value)) {
    throw new RangeError("An alias refers to a value that contains it");
  }
  const copy = (child: unknown): unknown => unshare(child, [...ancestors, value]);
  if (Array.isArray(value)) {
    return value.map(copy);
  }
  return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, copy(child)]));
}
