import { Document, isScalar, visit } from "yaml";
import { isMapping } from "../support/json.js";

/** A config as YAML that means the same when it is read back. */
export function printConfig(
  config: Readonly<Record<string, unknown>>,
  { isResolved = true } = {},
): string {
  // Until defaults are filled in, `{ earlyStopping: {} }` looks like a choice.
  const document = new Document(config, isResolved ? shortenChoice : null, {
    aliasDuplicateObjects: false,
  });
  // Innermost lists and mappings go on one line, as people write them.
  visit(document, {
    Seq(_, list): void {
      list.flow = list.items.every(isScalar);
    },
    Map(key, mapping): void {
      const isShort = mapping.items.length <= 4;
      mapping.flow = key !== null && isShort && mapping.items.every(({ value }) => isScalar(value));
    },
  });
  return document.toString({ lineWidth: 100 });
}

/** `{ relu: {} }` is written `relu`. */
function shortenChoice(_key: unknown, value: unknown): unknown {
  const [only, ...others] = isMapping(value) ? Object.entries(value) : [];
  if (only === undefined || others.length > 0) {
    return value;
  }
  const [name, options] = only;
  return isMapping(options) && Object.keys(options).length === 0 ? name : value;
}
