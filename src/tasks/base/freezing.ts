// Which of a base's layers keep their weights.

import type { BaseOptions } from "../../nn/base-options.js";
import { BASE_PATH } from "../../nn/blueprint.js";
import { ConfigError, type ConfigPath, quote } from "../../support/errors.js";
import { suggestName } from "../../support/suggest.js";
import type { EditedLayers } from "./edits.js";

const FREEZE_PATH = [...BASE_PATH, "freeze"];

export function frozenLayers(freeze: BaseOptions["freeze"], edited: EditedLayers): Set<string> {
  const names = edited.layers.map(({ name }) => name);
  if (typeof freeze === "boolean") {
    return new Set(freeze ? names : []);
  }
  if (Array.isArray(freeze)) {
    return matching(freeze, names, FREEZE_PATH);
  }
  if ("upTo" in freeze) {
    const { name } = edited.find(freeze.upTo, [...FREEZE_PATH, "upTo"]);
    return new Set(names.slice(0, names.indexOf(name) + 1));
  }
  const learning = matching(freeze.except, names, [...FREEZE_PATH, "except"]);
  return new Set(names.filter((name) => !learning.has(name)));
}

/** Takes each fixed part where it first occurs, so that nothing is ever tried twice. */
function fitsWildcards(name: string, pattern: string): boolean {
  const [head = "", ...middle] = pattern.split("*");
  const tail = middle.pop();
  if (tail === undefined) {
    return name === head;
  }
  let end = head.length;
  for (const part of middle) {
    const start = name.indexOf(part, end);
    if (start < 0) {
      return false;
    }
    end = start + part.length;
  }
  return name.startsWith(head) && name.slice(end).endsWith(tail);
}

function matching(patterns: readonly string[], names: string[], path: ConfigPath): Set<string> {
  const matches = patterns.flatMap((pattern, index) => {
    const found = names.filter((name) => fitsWildcards(name, pattern));
    if (found.length === 0) {
      throw new ConfigError({
        code: "unknown-name",
        path: [...path, index],
        message: `no layer of the base matches ${quote(pattern)}`,
        hint: suggestName(pattern, names),
      });
    }
    return found;
  });
  return new Set(matches);
}
