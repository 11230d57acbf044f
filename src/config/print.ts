import { Document, isScalar, visit } from "yaml";

/** A config as YAML that reads back to the same values. */
export function printConfig(config: Readonly<Record<string, unknown>>): string {
  const document = new Document(config, { aliasDuplicateObjects: false });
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
