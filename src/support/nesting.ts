// Whatever walks a parsed value recurses, so depth is limited before a value is parsed.

import { type Place, UserError } from "./errors.js";

/** Of configs, requests and the JSON inside models. */
export const DEEPEST_STRUCTURE = 256;

export function nestedTooDeep(at: Place, limit = DEEPEST_STRUCTURE): UserError {
  return new UserError({
    code: "too-deep",
    at,
    message: `values are nested deeper than the limit of ${limit} levels`,
    hint: "Write it with less nesting.",
  });
}

/** As `JSON.parse`, but too deep a text is a `UserError`. */
export function parseShallowJson(text: string, at: Place = {}): unknown {
  let depth = 0;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '"') {
      index = closingQuote(text, index);
    } else if (character === "]" || character === "}") {
      depth -= 1;
    } else if ((character === "[" || character === "{") && ++depth > DEEPEST_STRUCTURE) {
      throw nestedTooDeep(at);
    }
  }
  return JSON.parse(text);
}

function closingQuote(text: string, opening: number): number {
  let index = opening + 1;
  while (index < text.length && text[index] !== '"') {
    index += text[index] === "\\" ? 2 : 1;
  }
  return index;
}
