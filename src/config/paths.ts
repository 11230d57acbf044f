import { type ConfigPath, escapeControls } from "../support/errors.js";

/** One step of a path: `key`, `.key`, `[0]` or `["any key"]`. */
const STEP = /(?:^|(?<!^)\.)([^.[\]="]+)|\[(\d+)\]|\["([^"]*)"\]/gy;

/** Reads the path at the start of `text`, and gives what follows it. */
export function readPath(text: string): { readonly path: ConfigPath; readonly rest: string } {
  const path: (string | number)[] = [];
  let length = 0;
  for (const [step, key, index, quotedKey] of text.matchAll(STEP)) {
    path.push(key ?? quotedKey ?? Number(index));
    length += step.length;
  }
  return { path, rest: text.slice(length) };
}

/** A path as `--set` takes it: `network.layers[0].dense.units`. */
export function describePath(path: ConfigPath): string {
  const steps = path.map((key, index) => {
    if (typeof key === "number") {
      return `[${key}]`;
    }
    if (/[.[\]=]/.test(key)) {
      return `["${key}"]`;
    }
    return index === 0 ? key : `.${key}`;
  });
  return path.length === 0 ? "the config" : escapeControls(steps.join(""));
}

/** A list index and the same digits as a key count as equal, since `--set` takes either. */
export function startsWith(path: ConfigPath, prefix: ConfigPath): boolean {
  const isLongEnough = path.length >= prefix.length;
  return isLongEnough && prefix.every((key, index) => String(key) === String(path[index]));
}

/** The value at a path, or undefined if the path leads nowhere. */
export function valueAtPath(root: unknown, path: ConfigPath): unknown {
  let value = root;
  for (const key of path) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) {
      return undefined;
    }
    value = Reflect.get(value, key);
  }
  return value;
}
