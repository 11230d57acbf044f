// The table commands on a generated file with quoted line breaks, against their local results.

import { createHash } from "node:crypto";
import { createReadStream, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse";
import type { OnSpark } from "../../src/spark/request.js";
import { itemAt } from "../../src/support/lists.js";
import { type AnalyzeResult, analyze } from "../../src/workflows/analyze.js";
import { evaluate } from "../../src/workflows/evaluate.js";
import { predict } from "../../src/workflows/predict.js";
import { train } from "../../src/workflows/train.js";
import { transform } from "../../src/workflows/transform.js";
import { writeTable } from "../scale-table.js";
import { printHeader, printRow, type Setting, timed, verdict } from "./setting.js";

export const COMMANDS = ["transform", "analyze", "evaluate", "predict", "kill-predict"] as const;

const [SMALL_BYTES, FULL_BYTES, TRAINING_BYTES] = [2e6, 100e6, 200e3];
/** Sums that are merged from partitions round otherwise. */
const MOST_GAP = 1e-9;
/** As docs/analyze.md states it. */
const MOST_RANK_ERROR = 1 / 4096;
const HEADER = "id,note,region,age,amount,left";
const REGIONS = ["north", "south", "east", "west"];
const NOTES = ["plain", '"two\nlines"', '"a ""quote"",\nand a comma"', '"1,x,east,3,4,0\n\n"'];

const CONFIG = `
data: { path: large.csv }
target: left
transforms: [{ removeColumns: [id, note] }, { oneHot: [region] }]
normalizer: standardize
training: { epochs: 3 }
`;

/** The largest difference between two results' numbers, relative above 1. Infinite if more differs. */
function gapBetween(left: unknown, right: unknown): number {
  if (typeof left === "number" && typeof right === "number" && !Object.is(left, right)) {
    return Math.abs(left - right) / Math.max(1, Math.abs(left));
  }
  if (typeof left !== "object" || typeof right !== "object" || !left || !right) {
    return Object.is(left, right) ? 0 : Number.POSITIVE_INFINITY;
  }
  const keys = [...Object.keys(left), ...Object.keys(right)];
  const gaps = keys.map((key) => gapBetween(Reflect.get(left, key), Reflect.get(right, key)));
  return gaps.reduce((largest, gap) => Math.max(largest, gap), 0);
}

async function digestOf(path: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(path)) {
    hash.update(chunk);
  }
  return hash.digest("hex");
}

async function gapBetweenFiles(left: string, right: string): Promise<number> {
  if ((await digestOf(left)) === (await digestOf(right))) {
    return 0;
  }
  const others = createReadStream(right)
    .pipe(parse({ cast: true }))
    [Symbol.asyncIterator]();
  let largest = 0;
  for await (const row of createReadStream(left).pipe(parse({ cast: true }))) {
    largest = Math.max(largest, gapBetween(row, (await others.next()).value));
  }
  return (await others.next()).done ? largest : Number.POSITIVE_INFINITY;
}

function withoutEstimates({ columns, ...analysis }: AnalyzeResult): unknown {
  const exact = columns.map((column) => {
    const estimates = Object.fromEntries(column.estimated.map((figure) => [figure, null]));
    const statistics = { ...column.statistics, ...estimates };
    return { ...column, ...estimates, statistics };
  });
  return { ...analysis, columns: exact };
}

function bytesIn(folder: string): number {
  const sizes = readdirSync(folder).map(
    (name) => statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0,
  );
  return Math.max(0, ...sizes);
}

export class TableBench {
  readonly #amounts: number[] = [];
  readonly #data: string;
  readonly #config: string;
  readonly #model: string;

  private constructor(private readonly setting: Setting) {
    this.#data = join(setting.folder, "large.csv");
    this.#config = join(setting.folder, "large.yaml");
    this.#model = join(setting.folder, "large.zip");
  }

  static async open(setting: Setting): Promise<TableBench> {
    const bench = new TableBench(setting);
    const few = join(setting.folder, "few.csv");
    writeFileSync(bench.#config, CONFIG);
    bench.#generate(few, TRAINING_BYTES);
    await train({ source: bench.#config, data: few, out: bench.#model });
    const bytes = setting.isSmall ? SMALL_BYTES : FULL_BYTES;
    const rows = bench.#generate(bench.#data, bytes);
    const names = ["command", "Spark, s", "local, s", "largest difference", "equal", "notes"];
    printHeader(`A generated table of ${rows} rows and ${bytes / 1e6} MB`, names);
    return bench;
  }

  measure(command: (typeof COMMANDS)[number]): Promise<void> {
    const measures = {
      transform: () => this.#transform(),
      analyze: () => this.#analyze(),
      evaluate: () => this.#evaluate(),
      predict: () => this.#predict(false),
      "kill-predict": () => this.#predict(true),
    };
    return measures[command]();
  }

  #generate(path: string, bytes: number): number {
    this.#amounts.length = 0;
    return writeTable(path, bytes, HEADER, (row, draw) => {
      const pick = (choices: readonly string[]): string =>
        itemAt(choices, Math.floor(draw() * choices.length));
      const age = 18 + Math.floor(draw() * 60);
      const amount = (5000 * draw() ** 2).toFixed(5);
      this.#amounts.push(Number(amount));
      const left = Number(draw() < age / 100);
      return `${[row, pick(NOTES), pick(REGIONS), age, amount, left].join(",")}\n`;
    });
  }

  async #compare<Result>(
    command: string,
    run: (place: OnSpark, out: string) => Promise<Result>,
    judge: (remote: Result, local: Result) => Promise<{ gap: number; note?: string }>,
  ): Promise<void> {
    const { folder, spark } = this.setting;
    const outIn = (name: string): string => {
      mkdirSync(join(folder, command, name), { recursive: true });
      return join(folder, command, name, "out.csv");
    };
    const local = await timed(() => run({}, outIn("local")));
    const remote = await timed(() => run({ spark }, outIn("spark")));
    const { gap, note = "" } = await judge(remote.result, local.result);
    const times = [remote, local].map(({ seconds }) => seconds.toFixed(1));
    const shown = gap === 0 ? "none" : gap.toExponential(1);
    printRow([command, ...times, shown, verdict(gap <= MOST_GAP), note]);
  }

  #transform(): Promise<void> {
    return this.#compare(
      "transform",
      (place, out) => transform({ ...place, source: this.#config, out }).then(() => out),
      async (remote, local) => ({ gap: await gapBetweenFiles(remote, local) }),
    );
  }

  #analyze(): Promise<void> {
    return this.#compare(
      "analyze",
      (place) => analyze({ ...place, source: this.#data }),
      async (remote, local) => {
        const error = this.#rankError(remote);
        return {
          gap: gapBetween(withoutEstimates(remote), withoutEstimates(local)),
          note: `quantiles' ranks within ${error.toExponential(1)}: ${verdict(error <= MOST_RANK_ERROR)}`,
        };
      },
    );
  }

  /** Against the generated values themselves. */
  #rankError({ columns }: AnalyzeResult): number {
    const quantiles = columns.find(({ name }) => name === "amount")?.statistics?.quantiles;
    const errors = Object.entries(quantiles ?? { p50: Number.NaN }).map(([name, value]) => {
      const below = this.#amounts.filter((amount) => amount <= value).length;
      return Math.abs(below / this.#amounts.length - Number(name.slice(1)) / 100);
    });
    return Math.max(...errors);
  }

  #evaluate(): Promise<void> {
    return this.#compare(
      "evaluate",
      async (place) => {
        const { rows, metrics, confusion } = await evaluate({
          ...place,
          model: this.#model,
          data: this.#data,
        });
        return { rows, metrics, confusion };
      },
      async (remote, local) => ({ gap: gapBetween(remote, local) }),
    );
  }

  #predict(kills: boolean): Promise<void> {
    let bytesAtKill: number | undefined;
    const killOnceWriting = (folder: string): void => {
      if (bytesAtKill === undefined && bytesIn(folder) > 1000) {
        bytesAtKill = bytesIn(folder);
        this.setting.killExecutor();
      }
    };
    return this.#compare(
      kills ? "kill-predict" : "predict",
      async (place, out) => {
        const watching = kills && place.spark && setInterval(killOnceWriting, 10, join(out, ".."));
        const request = { ...place, model: this.#model, data: this.#data, keep: ["id", "note"] };
        await predict({ ...request, out }).finally(() => clearInterval(watching || undefined));
        return out;
      },
      async (remote, local) => {
        const gap = await gapBetweenFiles(remote, local);
        if (!kills) {
          return { gap };
        }
        const share = (bytesAtKill ?? Number.NaN) / statSync(remote).size;
        return {
          gap,
          note: `killed at ${(100 * share).toFixed(0)}% written: ${verdict(share < 1)}`,
        };
      },
    );
  }
}
