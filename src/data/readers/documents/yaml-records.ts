import { isAlias, isMap, isScalar, isSeq, LineCounter, type Node, parseAllDocuments } from "yaml";
import { escapeControls, quote, UserError } from "../../../support/errors.js";
import { MOST_ALIASED_VALUES, tooManyAliases } from "../../../support/yaml-limits.js";
import type { ReaderInput } from "../reader.js";
import { readText } from "../text.js";
import { recordsOf } from "./find-records.js";
import type { DocumentOptions } from "./options.js";
import { RecordList } from "./record-list.js";
import { DEEPEST_NESTING, type Found, List, Mapping, type Tree, tooDeep } from "./tree.js";

/** The parser holds a whole file, at many times its size. */
export const LONGEST_TEXT = 8 * 1024 * 1024;

export async function* yamlRecords(
  input: ReaderInput,
  options: DocumentOptions,
): AsyncGenerator<Found[], void> {
  const { file } = input;
  const lineCounter = new LineCounter();
  const text = await wholeText(input, options);
  const settings = { lineCounter, prettyErrors: false, uniqueKeys: false };
  const converter = new TreeConverter(file, lineCounter);
  const trees = parseAllDocuments(text, settings).map(({ errors: [error], contents }) => {
    if (error === undefined) {
      return converter.convert(contents, 0);
    }
    const { line } = lineCounter.linePos(error.pos[0]);
    const isDeep = error.code === "RESOURCE_EXHAUSTION";
    throw isDeep ? tooDeep(file, line) : invalid(file, line, escapeControls(error.message));
  });
  const documents = trees.filter((tree) => tree !== null);
  const rows = new RecordList(file);
  for (const tree of documents) {
    if (documents.length > 1 && tree instanceof Mapping && options.records === undefined) {
      yield rows.take(tree);
    } else {
      yield* recordsOf(tree, options.records, rows, input);
    }
  }
}

async function wholeText(input: ReaderInput, { encoding }: DocumentOptions): Promise<string> {
  let whole = "";
  for await (const { text } of readText(input, encoding)) {
    whole += text.replace(/\r\n?/g, "\n");
    if (whole.length > LONGEST_TEXT) {
      throw new UserError({
        code: "document-too-large",
        at: { file: input.file },
        message: `YAML is read whole, and this is longer than the limit of ${LONGEST_TEXT / 1024 ** 2} MiB`,
        hint: "Split it into several files, or save it as JSON Lines, which has no such limit.",
      });
    }
  }
  return whole;
}

function invalid(file: string, line: number, detail: string): UserError {
  return new UserError({
    code: "bad-yaml",
    at: { file, line },
    message: `this is not valid YAML: ${detail}`,
    hint: "Correct it, or export the data again.",
  });
}

class TreeConverter {
  readonly #anchors = new Map<string, { readonly tree: Tree; readonly size: number }>();
  #values = 0;
  #aliasedValues = 0;

  constructor(
    private readonly file: string,
    private readonly lineCounter: LineCounter,
  ) {}

  convert(node: unknown, depth: number): Tree {
    if (isAlias(node)) {
      return this.#resolve(node.source, this.#lineOf(node));
    }
    if (!isScalar(node) && !isMap(node) && !isSeq(node)) {
      return null;
    }
    const line = this.#lineOf(node);
    if (depth > DEEPEST_NESTING) {
      throw tooDeep(this.file, line);
    }
    const before = this.#values++;
    let tree: Tree;
    if (isScalar(node)) {
      const isMissing = node.value === null || Number.isNaN(node.value);
      tree = isMissing ? null : (node.source ?? String(node.value));
    } else if (isSeq(node)) {
      tree = new List(line);
      for (const item of node.items) {
        tree.items.push(this.convert(item, depth + 1));
      }
    } else {
      tree = this.#mapping(node.items, line, depth + 1);
    }
    if (node.anchor !== undefined) {
      this.#anchors.set(node.anchor, { tree, size: this.#values - before });
    }
    return tree;
  }

  /** `<<` merges other mappings in. A key of the mapping's own wins, and then the first merged. */
  #mapping(pairs: readonly { key: unknown; value: unknown }[], line: number, depth: number): Tree {
    const entries = pairs.map(({ key, value }): [string, Tree] => {
      const name = this.convert(key, depth) ?? "null";
      if (typeof name !== "string") {
        throw invalid(this.file, name.line, "a key is a list or a mapping, which names no column");
      }
      return [name, this.convert(value, depth)];
    });
    const taken = new Set(entries.map(([key]) => key));
    const mapping = new Mapping(line);
    for (const [key, value] of entries) {
      if (key !== "<<") {
        mapping.entries.push([key, value]);
        continue;
      }
      const sources = value instanceof List ? value.items : [value];
      const merged = sources.flatMap((source) => (source instanceof Mapping ? source.entries : []));
      for (const entry of merged) {
        if (!taken.has(entry[0])) {
          taken.add(entry[0]);
          mapping.entries.push(entry);
        }
      }
    }
    return mapping;
  }

  #resolve(name: string, line: number): Tree {
    const anchor = this.#anchors.get(name);
    if (anchor === undefined) {
      throw invalid(this.file, line, `no finished value has the anchor ${quote(name)}`);
    }
    this.#values += anchor.size;
    this.#aliasedValues += anchor.size;
    if (this.#aliasedValues > MOST_ALIASED_VALUES) {
      throw tooManyAliases({ file: this.file, line });
    }
    return anchor.tree;
  }

  #lineOf({ range }: Node): number {
    return this.lineCounter.linePos(range?.[0] ?? 0).line;
  }
}
