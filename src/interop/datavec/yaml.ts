import { isMap, parseDocument, visit } from "yaml";
import { valueWithinLimits } from "../../support/yaml-limits.js";

/**
 * Jackson's YAML names a class in a tag, `!<Name>`, which a plain reading loses. This reads YAML or
 * JSON with each such tag as an `@class` key, and gives undefined for text that is neither.
 */
export function parseWithClasses(text: string, file: string): unknown {
  const document = parseDocument(text);
  if (document.errors.length > 0) {
    return undefined;
  }
  visit(document, (_, node) => {
    if (isMap(node) && node.tag !== undefined) {
      node.set("@class", node.tag);
    }
  });
  return valueWithinLimits(document, () => ({ file }));
}
