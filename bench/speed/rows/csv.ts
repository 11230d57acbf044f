import { equal } from "node:assert/strict";
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { train } from "../../lathe.js";
import { writeCustomers, writeReadings } from "../../scale-table.js";
import { type Contender, type Row, THREADS } from "../contest.js";
import { writtenOnce } from "../scratch.js";
import type { Worker } from "../worker.js";
import { PANDAS, POLARS } from "../workers.js";

const MEGABYTE = 1e6;
const FILE_BYTES = 100 * MEGABYTE;
const PEER_SECONDS = 0.2;

interface Table {
  readonly name: string;
  readonly title: string;
  write(path: string, bytes: number): number;
  readonly target: string;
  readonly dropped: readonly string[];
  /** The columns of words, which are one-hot encoded. */
  readonly categories: readonly string[];
}

const TABLES: readonly Table[] = [
  {
    name: "numbers",
    title: "numbers",
    write: writeReadings,
    target: "label",
    dropped: [],
    categories: [],
  },
  {
    name: "mixed",
    title: "numbers and words",
    write: writeCustomers,
    target: "left",
    dropped: ["id", "name"],
    categories: ["country", "plan", "left"],
  },
];

interface TableFiles {
  readonly path: string;
  readonly config: string;
  readonly model: string;
  readonly rows: number;
}

/** The config trains as little as it can: only the loading is timed. */
function writeFiles(folder: string, { write, target, dropped }: Table): TableFiles {
  const [path, config] = [join(folder, "table.csv"), join(folder, "experiment.json")];
  const rows = write(path, FILE_BYTES);
  const experiment = {
    data: { path, split: { validation: 0 } },
    transforms: dropped.length > 0 ? [{ removeColumns: dropped }] : [],
    target,
    task: "classification",
    network: { layers: [{ output: {} }] },
    training: { epochs: 1, batchSize: 4096 },
  };
  writeFileSync(config, JSON.stringify(experiment));
  return { path, config, rows, model: join(folder, "model.zip") };
}

function csvRow(table: Table): Row {
  const { name, title, dropped, categories } = table;
  const work = `100 MB CSV of ${title} to tensors`;
  const files = writtenOnce((folder) => writeFiles(folder, table));
  const lathe: Contender = {
    name: "Lathe",
    job: work,
    unit: "MB/s",
    round(): number {
      const { path, config, model, rows } = files();
      const result = train([config, "--out", model, "--threads", String(THREADS)]);
      equal(result.rows.train, rows, "Lathe must read every row");
      return statSync(path).size / MEGABYTE / result.timing.loadSeconds;
    },
  };
  const peer = (worker: Worker): Contender => ({
    ...lathe,
    name: worker.name,
    async round(): Promise<number> {
      const job = { path: files().path, dropped, categories };
      const { rate, size } = await worker.ask({ task: "load", job, seconds: PEER_SECONDS });
      equal(size, files().rows, `${worker.name} must read every row`);
      return rate;
    },
  });
  const comparisons = [{ against: peer(PANDAS), atLeast: 1 }, { against: peer(POLARS) }];
  return { name: `csv-${name}`, work, lathe, comparisons };
}

export const CSV_ROWS: readonly Row[] = TABLES.map(csvRow);
