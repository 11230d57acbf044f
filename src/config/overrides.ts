import { type ConfigPath, escapeControls, type Place, UserError } from "../support/errors.js";
import { isMapping } from "../support/json.js";
import { describePath, readPath, valueAtPath } from "./paths.js";
import { YamlText } from "./yaml-text.js";

/** A value that the command line puts in place of the config's. */
export interface Override {
  /** The flag as it was typed, which errors name in place of a file and line. */
  readonly at: Place;
  readonly path: ConfigPath;
  /** Null removes the key. */
  readonly value: unknown;
  readonly text?: YamlText;
  /** Where another file wrote the value. Paths in it count from that file. */
  readonly origin?: { readonly file: string; readonly text: YamlText; readonly path: ConfigPath };
}

/** A flag such as `--seed 3`, whose value needs no parsing. */
export function flagOverride(
  flag: string,
  path: ConfigPath,
  given: string | number | readonly string[],
): Override {
  const values = [given].flat();
  const written = values.map((value) => `${flag} ${value}`).join(" ");
  return {
    at: { file: escapeControls(written) },
    path,
    value: values.length === 1 ? values[0] : values,
  };
}

/** Reads the `key.path=value` of a `--set`. The value is YAML. */
export function parseAssignment(assignment: string): Override {
  const at = { file: escapeControls(`--set ${assignment}`) };
  const { path, rest } = readPath(assignment);
  if (path.length === 0 || !/^=\s*\S/.test(rest)) {
    throw new UserError({
      code: "bad-override",
      at,
      message: "expected key.path=value",
      hint: "Write it like --set training.epochs=20. The value null removes a key.",
    });
  }
  const written = rest.slice(1);
  // To YAML these are syntax; here a lone one means standard input, a mark or a separator.
  if (/^[-,:|]$/.test(written)) {
    return { at, path, value: written };
  }
  const text = new YamlText(written, () => at);
  return { at, path, value: text.value, text };
}

/** A copy of `root` with the override applied. Mappings on its way are created. */
export function applyOverride(root: unknown, override: Override): unknown {
  return replace(root, 0, override);
}

function replace(current: unknown, depth: number, override: Override): unknown {
  const key = override.path[depth];
  if (key === undefined) {
    return override.value;
  }
  const isRemoval = override.value === null;
  const isLast = depth === override.path.length - 1;
  if (Array.isArray(current) || (current === undefined && typeof key === "number")) {
    const list: unknown[] = current ?? [];
    const index = listIndex(list.length, depth, override);
    if (isRemoval && isLast) {
      return list.toSpliced(index, 1);
    }
    return list.toSpliced(index, 1, replace(list[index], depth + 1, override));
  }

  const mapping = asMapping(current, depth, override);
  const child = valueAtPath(mapping, [key]);
  if (isRemoval && child === undefined) {
    throw misfit(override, `${describePath(override.path)} is not set`, "Leave out this flag.");
  }
  if (isRemoval && isLast) {
    return Object.fromEntries(Object.entries(mapping).filter(([name]) => name !== String(key)));
  }
  return { ...mapping, [key]: replace(child, depth + 1, override) };
}

function listIndex(length: number, depth: number, override: Override): number {
  const key = String(override.path[depth]);
  // The index after the last one adds an item.
  const last = override.value === null ? length - 1 : length;
  if (/^\d+$/.test(key) && Number(key) <= last) {
    return Number(key);
  }
  const list = describePath(override.path.slice(0, depth));
  throw misfit(
    override,
    `${list} is a list of ${length}, with no item ${escapeControls(key)}`,
    `Items count from 0, and ${list}[${length}] adds one.`,
  );
}

function asMapping(current: unknown, depth: number, override: Override): Record<string, unknown> {
  if (isMapping(current)) {
    return current;
  }
  // `optimizer: adam` is short for `optimizer: { adam: {} }`.
  if (current === undefined || current === null || current === override.path[depth]) {
    return {};
  }
  const parent = describePath(override.path.slice(0, depth));
  throw misfit(
    override,
    `${parent} is a single value, with no keys inside`,
    `Replace all of it: --set '${parent}=VALUE'.`,
  );
}

function misfit({ at }: Override, message: string, hint: string): UserError {
  return new UserError({ code: "bad-override", at, message, hint });
}
