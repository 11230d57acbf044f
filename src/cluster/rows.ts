import { fitPipeline } from "../data/fit.js";
import type { DataLog } from "../data/log.js";
import { RowStore } from "../data/row-store.js";
import { parseTable, withoutBadRows } from "../data/schema/parse.js";
import { openSource } from "../data/source.js";
import { originOf, type RawTable, rawColumn } from "../data/table.js";
import { isUrl } from "../data/text/files.js";
import { requireColumn, settleSchema } from "../data/training-schema.js";
import { UserError } from "../support/errors.js";
import { itemAt, range } from "../support/lists.js";
import { type Collection, excerptOf, type Item } from "./collection.js";
import type { Reading } from "./documents.js";
import type { Keyword } from "./keywords.js";
import type { ClusterConfig } from "./options.js";

const MOST_COLUMNS_SHOWN = 24;

/** A table's rows, encoded as a network would see them. */
export async function collectRows(
  config: ClusterConfig,
  { resolvePath, stdin, signal }: Reading,
  log: DataLog,
): Promise<Collection> {
  const stream = await openSource(config.data, { resolvePath, stdin, signal }, log);
  const [read, good] = [new RowStore(stream, { signal }), new RowStore(stream, { signal })];
  try {
    const { id, label } = config.cluster;
    requireColumn(stream, id, ["cluster", "id"]);
    requireColumn(stream, label, ["cluster", "label"]);
    for await (const batch of stream.batches) {
      read.add(batch);
    }
    const { transforms, normalizer } = config;
    const carried = [id, label].filter((name) => name !== undefined);
    const declared = Object.fromEntries(carried.map((name) => [name, { type: "string" } as const]));
    const request = { schema: { ...declared, ...config.schema }, targets: [], transforms };
    const { schema, read: checked } = await settleSchema(read, request, log);
    for await (const batch of read.batches()) {
      good.add(withoutBadRows(batch, parseTable(batch, checked).problems, log));
    }
    refuseNoRows(good, log);
    const options = { schema, targets: [], carried, transforms, normalizer };
    const pipeline = await fitPipeline(good, options, log);

    const items: Item[] = [];
    const { features } = pipeline;
    const values = new Float32Array(good.rowCount * features.length);
    for await (const batch of good.batches()) {
      const { rows, inputs } = pipeline.encode(batch, log);
      values.set(itemAt([...inputs.values()], 0), items.length * features.length);
      for (const item of itemsOf(rows, config)) {
        items.push(item);
      }
    }
    refuseNoRows({ file: good.file, rowCount: items.length }, log);
    const [rows, width] = [items.length, features.length];
    const points = { rows, width, values: values.subarray(0, rows * width) };
    const traits = {
      points,
      describe: (column: number, excess: number) => keywordOf(itemAt(features, column), excess),
    };
    return { noun: "row", vectors: "features", items, placed: range(rows), points, traits };
  } finally {
    stream.close();
    read.close();
    good.close();
  }
}

function refuseNoRows({ file, rowCount }: Pick<RawTable, "file" | "rowCount">, log: DataLog): void {
  if (rowCount === 0) {
    const hint = log.explainFirstRejected() ?? "Add rows below the header.";
    throw new UserError({ code: "no-rows", at: { file }, message: "no row to cluster", hint });
  }
}

/** A category's feature, such as `island[Dream]`, is worth a mention only where it is common. */
function keywordOf(feature: string, excess: number): Keyword | undefined {
  if (feature.endsWith("]")) {
    return excess > 0 ? { keyword: feature, weight: excess } : undefined;
  }
  return { keyword: `${excess > 0 ? "high" : "low"} ${feature}`, weight: Math.abs(excess) };
}

function itemsOf(rows: RawTable, { cluster }: ClusterConfig): Item[] {
  const [ids, labels] = [cluster.id, cluster.label].map((name) =>
    name === undefined ? [] : rawColumn(rows, name),
  );
  const shown = rows.names.filter((name) => name !== cluster.id).slice(0, MOST_COLUMNS_SHOWN);
  return range(rows.rowCount).map((row) => {
    const { file, line } = originOf(rows, row);
    const id = ids?.[row] || `${file}:${line}`;
    const cells = shown.map((name) => `${name}: ${rawColumn(rows, name)[row]}`);
    const excerpt = excerptOf(cells.join(" · "));
    return { id, url: isUrl(id) ? id : undefined, label: labels?.[row], excerpt };
  });
}
