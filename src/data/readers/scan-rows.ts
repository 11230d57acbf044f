import { addon } from "../../engine/addon.js";
import { itemAt } from "../../support/lists.js";
import { detached, lazyCells } from "../scanned-cells.js";
import type { Header, RawTable } from "../table.js";
import type { RowsToScan } from "./scan-ahead.js";
import { unquoted } from "./split-rows.js";

/** Splits rows in the engine. Undefined if any is ragged, blank or oddly quoted. */
export function scanRows(header: Header, rows: RowsToScan): RawTable | undefined {
  const { text, separator, firstLine, started } = rows;
  if (separator.length !== 1) {
    return undefined;
  }
  const found =
    started === undefined
      ? addon().scanRows(text, separator.charCodeAt(0), header.names.length)
      : started.finish();
  if (found === undefined) {
    return undefined;
  }
  const words = header.names.map((): string[] => []);
  for (let index = 0; index < found.words.length; index += 3) {
    const written = text.slice(found.words[index + 1], found.words[index + 2]);
    itemAt(words, found.words[index] ?? 0).push(detached(unquoted(written)));
  }
  const rowCount = found.lines.length;
  const lines = new Float64Array(rowCount);
  for (let row = 0; row < rowCount; row++) {
    lines[row] = firstLine + (found.lines[row] ?? 0);
  }
  const cells = lazyCells({ text, rowCount, numbers: found.numbers, codes: found.codes, words });
  return { ...header, rowCount, cells, lines };
}
