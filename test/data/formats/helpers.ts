import { Readable } from "node:stream";
import { DataLog } from "../../../src/data/log.js";
import { openSource } from "../../../src/data/source.js";
import { packagePath } from "../../../src/support/package-root.js";

export const fixture = (name) => packagePath("test", "fixtures", "formats", name);

/** The header and then each row, with cells joined by bars. */
export async function tableOf(source, { log = new DataLog(), ...context } = {}) {
  const stream = await openSource(source, context, log);
  const table = { rows: [stream.names.join("|")], lines: [], files: [], log };
  for await (const batch of stream.batches) {
    for (const [row, line] of batch.lines.entries()) {
      table.rows.push(batch.cells.map((cells) => cells[row]).join("|"));
      table.lines.push(line);
      table.files.push(batch.file);
    }
  }
  return table;
}

export function piped(content, format, context = {}) {
  const stdin = Readable.from(Array.isArray(content) ? content : [content]);
  return tableOf({ path: "-", format }, { stdin, ...context });
}

export const rowsOf = async (...request) => (await piped(...request)).rows;

export const skipping = () => ({ log: new DataLog({ onBadRow: "skip" }) });

export const codesOf = (log) => log.warnings().map(({ code }) => code);
