// Finds the rows of a JSON or YAML document.

import { escapeControls, quote, UserError } from "../../../support/errors.js";
import { itemAt } from "../../../support/lists.js";
import { suggestName } from "../../../support/suggest.js";
import { foldName } from "../../column-names.js";
import type { ReaderInput } from "../reader.js";
import type { RecordList } from "./record-list.js";
import { childPath, type Found, isNested, List, Mapping, type Tree } from "./tree.js";

const USUAL_NAME = /(^|\.)(data|records|rows|items|results)$/i;
const BATCH_RECORDS = 1024;

export function severalLists(file: string, paths: readonly string[]): UserError {
  return new UserError({
    code: "several-lists",
    at: { file },
    message: `the rows could be in any of ${paths.slice(0, 10).map(quote).join(", ")}`,
    hint: "Name one as the format's records.",
  });
}

export function noSuchList(file: string, path: string, present: readonly string[]): UserError {
  return new UserError({
    code: "records-not-found",
    at: { file },
    message: `the format's records names ${quote(path)}, and there is no such list`,
    hint: suggestName(path, present),
  });
}

/** The column names that stand beside a list of lists, as in pandas' `split` layout. */
export function namesBeside(parent: Tree | undefined): string[] | undefined {
  const entries = parent instanceof Mapping ? parent.entries : [];
  const names = entries.find(([key]) => key === "columns")?.[1];
  const items = names instanceof List ? names.items : [];
  const texts = items.filter((item) => typeof item === "string");
  return texts.length > 0 && texts.length === items.length ? texts : undefined;
}

/** The rows of a whole document. `path` is the format's `records`. */
export function* recordsOf(
  root: Tree,
  path: string | undefined,
  rows: RecordList,
  input: ReaderInput,
): Generator<Found[], void> {
  let batch: Found[] = [];
  for (const item of findItems(root, path, rows, input)) {
    batch.push(...rows.take(item));
    if (batch.length === BATCH_RECORDS) {
      yield batch;
      batch = [];
    }
  }
  yield batch;
}

interface Branch {
  readonly path: string;
  readonly tree: List | Mapping;
  readonly parent?: Mapping | undefined;
}

function findItems(
  root: Tree,
  path: string | undefined,
  rows: RecordList,
  input: ReaderInput,
): Iterable<Tree> {
  const { file, wanted } = input;
  const branches = [...branchesOf(root, "")];
  const lists = branches.filter(holdsRecords);
  let chosen = branches.find((branch) => branch.path === path);
  // A file for a trained model need not be wrapped as the training file was.
  if (path !== undefined && chosen === undefined && wanted === undefined) {
    throw noSuchList(file, path, lists.map((list) => list.path).filter(Boolean));
  }
  if (chosen === undefined && root instanceof Mapping && isOneRecord(root, wanted)) {
    return [root];
  }
  if (chosen === undefined) {
    chosen = chooseList(lists, file);
    reportOtherLists(root, chosen?.path ?? "", input);
  }
  const tree = chosen?.tree ?? root;
  if (!(tree instanceof List)) {
    return tree instanceof Mapping ? itemsOfMapping(tree) : [tree];
  }
  const names = namesBeside(chosen?.parent);
  if (names !== undefined) {
    rows.setHeader(names, tree.line);
  }
  return tree.items;
}

function holdsRecords({ tree, path }: Branch): boolean {
  // pandas describes its columns there.
  return tree instanceof List && tree.items.some(isNested) && path !== "schema.fields";
}

/** Tells of the lists that were passed over for the one at `path`. */
export function reportOtherLists(root: Tree, path: string, { file, log }: ReaderInput): void {
  const others = [...branchesOf(root, "")].filter((one) => holdsRecords(one) && one.path !== path);
  if (others.length > 0) {
    const paths = others.slice(0, 10).map((other) => quote(other.path));
    log.warn({
      code: "several-lists",
      message: `${escapeControls(file)}: read the rows in ${quote(path)} and not ${paths.join(", ")}; the format's records chooses another list`,
    });
  }
}

function isOneRecord({ entries }: Mapping, wanted: readonly string[] = []): boolean {
  const names = new Set(wanted.map(foldName));
  return entries.some(([key, value]) => !isNested(value) && names.has(foldName(key)));
}

function* branchesOf(tree: Tree, path: string, parent?: Mapping): Generator<Branch, void> {
  if (isNested(tree)) {
    yield { path, tree, parent };
  }
  if (tree instanceof Mapping) {
    for (const [key, value] of tree.entries.filter(([, child]) => isNested(child))) {
      yield* branchesOf(value, childPath(path, key), tree);
    }
  }
}

function chooseList(lists: readonly Branch[], file: string): Branch | undefined {
  const usual = lists.filter(({ path }) => USUAL_NAME.test(path));
  if (lists.length > 1 && usual.length !== 1) {
    throw severalLists(
      file,
      lists.map(({ path }) => path),
    );
  }
  return usual[0] ?? lists[0];
}

/** A mapping of columns, a mapping of records by id, or else a single record. */
function itemsOfMapping(mapping: Mapping): Iterable<Tree> {
  const values = mapping.entries.map(([, value]) => value);
  if (values.length === 0 || !values.every(isNested)) {
    return values.length === 0 ? [] : [mapping];
  }
  const first = itemAt(values, 0);
  if (values.every((value) => value instanceof List)) {
    const isTable = values.every(({ items }) => items.length === itemAt(values, 0).items.length);
    return isTable ? transpose(mapping) : [mapping];
  }
  if (!values.every((value) => value instanceof Mapping) || !(first instanceof Mapping)) {
    return [mapping];
  }
  const isNumbered = ({ entries }: Mapping): boolean => entries.every(([key]) => /^\d+$/.test(key));
  if (isNumbered(mapping)) {
    return values;
  }
  if (values.every(isNumbered)) {
    return transpose(mapping);
  }
  const keysOf = ({ entries }: Mapping): string => JSON.stringify(entries.map(([key]) => key));
  const areAlike = values.length > 1 && values.every((value) => keysOf(value) === keysOf(first));
  return areAlike ? mapping.entries.map(([id, value]) => withId(id, value)) : [mapping];
}

function withId(id: string, value: Tree): Mapping {
  const record = new Mapping(isNested(value) ? value.line : 0);
  record.entries.push(["key", id], ["", value]);
  return record;
}

function transpose({ entries }: Mapping): Iterable<Mapping> {
  const records = new Map<string | number, Mapping>();
  for (const [name, column] of entries) {
    const listed = column instanceof List ? column.items.entries() : [];
    for (const [row, value] of column instanceof Mapping ? column.entries : listed) {
      const record = records.get(row) ?? new Mapping(0);
      record.entries.push([name, value]);
      record.hasAmbiguousText ||= isNested(column) && column.hasAmbiguousText;
      records.set(row, record);
    }
  }
  return records.values();
}
