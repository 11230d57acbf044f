// Measures a YAML document as it would be with every alias written out, without writing any out.

import { type Document, isAlias, isCollection, isNode, isPair } from "yaml";
import { type Place, UserError } from "./errors.js";
import { DEEPEST_STRUCTURE, nestedTooDeep } from "./nesting.js";

export const MOST_ALIASED_VALUES = 1_000_000;
/** The library searches all earlier ones for each. */
export const MOST_ALIASES = 10_000;

interface Extent {
  readonly values: number;
  readonly height: number;
}

const SINGLE: Extent = { values: 1, height: 0 };

export function tooManyAliases(at: Place, limit = `${MOST_ALIASED_VALUES} values`): UserError {
  return new UserError({
    code: "too-many-aliases",
    at,
    message: `aliases repeat more than the limit of ${limit}`,
    hint: "Write the values out.",
  });
}

/** The document's value. `placeAt` takes an offset in its text. */
export function valueWithinLimits(document: Document, placeAt: (offset: number) => Place): unknown {
  const anchors = new Map<string, Extent>();
  let aliases = 0;
  let aliasedValues = 0;

  function measure(node: unknown, depth: number): Extent {
    if (!isNode(node)) {
      return SINGLE;
    }
    const place = (): Place => placeAt(node.range?.[0] ?? 0);
    let extent = isAlias(node) ? (anchors.get(node.source) ?? SINGLE) : SINGLE;
    if (depth + (isCollection(node) ? 1 : extent.height) > DEEPEST_STRUCTURE) {
      throw nestedTooDeep(place());
    }
    if (isAlias(node)) {
      aliasedValues += extent.values;
      if (++aliases > MOST_ALIASES) {
        throw tooManyAliases(place(), `${MOST_ALIASES} times`);
      }
      if (aliasedValues > MOST_ALIASED_VALUES) {
        throw tooManyAliases(place());
      }
    } else if (isCollection(node)) {
      const children = node.items.flatMap((item) => (isPair(item) ? [item.key, item.value] : item));
      for (const child of children) {
        const { values, height } = measure(child, depth + 1);
        extent = { values: extent.values + values, height: Math.max(extent.height, height + 1) };
      }
    }
    if (node.anchor !== undefined) {
      anchors.set(node.anchor, extent);
    }
    return extent;
  }

  measure(document.contents, 0);
  // The library's own limit refuses an anchor that a hundred columns share.
  return document.toJS({ maxAliasCount: -1 });
}
