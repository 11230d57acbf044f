// Spark's part, played in this process, so that tasks can be tested without a JVM.

import { readdir, readFile, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import type {
  Cluster,
  Dataset,
  Frame,
  RemoteFile,
  Shared,
  TaskCall,
} from "../../src/spark/cluster.js";
import { executorTasks } from "../../src/spark/executor-tasks.js";

type Partitions = Frame[][];

export class InProcessCluster implements Cluster {
  readonly driverHost = "127.0.0.1";
  readonly slots: number;
  private readonly linesPerPartition: number;
  private readonly recipes: (() => Promise<Partitions>)[] = [];
  private readonly shared: Uint8Array[] = [];
  private readonly residents = new Map<string, Promise<unknown>>();

  constructor({ slots = 2, linesPerPartition = 50 } = {}) {
    this.slots = slots;
    this.linesPerPartition = linesPerPartition;
  }

  async list(path: string): Promise<RemoteFile[]> {
    const root = path.startsWith("file:") ? fileURLToPath(path) : resolve(path);
    const isFolder = (await stat(root)).isDirectory();
    const names = isFolder ? (await readdir(root, { recursive: true })).sort() : [""];
    const files = [];
    for (const name of names) {
      const found = await stat(join(root, name));
      if (found.isFile()) {
        files.push({ uri: pathToFileURL(join(root, name)).href, bytes: found.size });
      }
    }
    return files;
  }

  async readLines(files: readonly RemoteFile[]) {
    const partitions: Partitions = [];
    for (const [key, { uri }] of files.entries()) {
      const stored = await readFile(new URL(uri));
      const text = (uri.endsWith(".gz") ? gunzipSync(stored) : stored).toString("latin1");
      const lines = text
        .replace(/^\xef\xbb\xbf/, "")
        .replace(/\n$/, "")
        .split("\n");
      for (let first = 0; first < lines.length; first += this.linesPerPartition) {
        const run = lines.slice(first, first + this.linesPerPartition).join("\n");
        partitions.push([{ key, bytes: Buffer.from(`${run}\n`, "latin1") }]);
      }
    }
    return this.define(partitions.length, async () => partitions);
  }

  async readFiles(files: readonly RemoteFile[]) {
    const partitions: Partitions = Array.from({ length: this.slots }, () => []);
    for (const [key, { uri }] of files.entries()) {
      const bytes = await readFile(new URL(uri));
      partitions[Math.floor((key * this.slots) / files.length)].push({ key, bytes });
    }
    return this.define(this.slots, async () => partitions);
  }

  async scatter(lists: readonly (Iterable<Frame> | AsyncIterable<Frame>)[]) {
    const partitions = await Promise.all(lists.map(gather));
    return this.define(lists.length, async () => partitions);
  }

  async share(bytes: Uint8Array): Promise<Shared> {
    return { sharedId: this.shared.push(bytes) - 1 };
  }

  async map<Options>(call: TaskCall<Options>, ...inputs: Dataset[]) {
    const { partitions } = inputs[0];
    return this.define(partitions, async () => {
      const computed = await Promise.all(inputs.map((input) => this.compute(input)));
      const outputs = [];
      for (let partition = 0; partition < partitions; partition++) {
        const frames = computed.map((input) => input[partition]);
        outputs.push(await this.run(call, frames, { partition, partitions }));
      }
      return outputs;
    });
  }

  async barrier<Options>(call: TaskCall<Options>, input: Dataset) {
    const { partitions } = input;
    return this.define(partitions, async () => {
      const allGather = meetingOf(partitions);
      const stage = new AbortController();
      const tasks = (await this.compute(input)).map((frames, partition) =>
        this.run(call, [frames], {
          partition,
          partitions,
          signal: stage.signal,
          allGather: (message: string) => allGather(partition, message),
        }),
      );
      return Promise.all(tasks).finally(() => stage.abort());
    });
  }

  async shuffle(input: Dataset, partitions: number) {
    return this.define(partitions, async () => {
      const frames = (await this.compute(input)).flat();
      return Array.from({ length: partitions }, (_, to) => frames.filter(({ key }) => key === to));
    });
  }

  async keep(dataset: Dataset) {
    let kept: Promise<Partitions> | undefined;
    return this.define(dataset.partitions, () => {
      kept ??= this.compute(dataset);
      return kept;
    });
  }

  async *collect(dataset: Dataset) {
    for (const [partition, frames] of (await this.compute(dataset)).entries()) {
      yield* frames.map((frame) => ({ ...frame, partition }));
    }
  }

  async reduce<Options>(call: TaskCall<Options>, input: Dataset) {
    let level = await this.compute(input);
    do {
      const partitions = Math.ceil(level.length / 2);
      const next = [];
      for (let partition = 0; partition < partitions; partition++) {
        const frames = level.slice(2 * partition, 2 * partition + 2).flat();
        next.push(await this.run(call, [frames], { partition, partitions }));
      }
      level = next;
    } while (level.length > 1);
    return level[0];
  }

  async release() {}

  async close() {
    this.residents.clear();
  }

  private define(partitions: number, recipe: () => Promise<Partitions>): Dataset {
    return { id: this.recipes.push(recipe) - 1, partitions };
  }

  private compute({ id }: Dataset) {
    return this.recipes[id]();
  }

  private async run<Options>(call: TaskCall<Options>, inputs: Partitions, place: object) {
    const task = await executorTasks[call.task.name]();
    const context = {
      inputs: inputs.map(async function* (frames) {
        yield* frames;
      }),
      shared: (call.shared ?? []).map(({ sharedId }) => this.shared[sharedId]),
      threads: 1,
      host: "127.0.0.1",
      signal: new AbortController().signal,
      allGather: () => Promise.reject(new Error("not in a barrier stage")),
      resident: (key: string, make: () => Promise<unknown>) => {
        this.residents.set(key, this.residents.get(key) ?? make());
        return this.residents.get(key);
      },
      ...place,
    };
    return gather(task.run(structuredClone(call.options) as never, context as never));
  }
}

async function gather(frames: Iterable<Frame> | AsyncIterable<Frame>) {
  const copies: Frame[] = [];
  for await (const { key, bytes } of frames) {
    copies.push({ key, bytes: Buffer.from(bytes) });
  }
  return copies;
}

function meetingOf(count: number) {
  let messages: string[] = [];
  let waiting: ((all: string[]) => void)[] = [];
  return (partition: number, message: string) =>
    new Promise<string[]>((done) => {
      messages[partition] = message;
      if (waiting.push(done) === count) {
        for (const wake of waiting) {
          wake(messages);
        }
        [messages, waiting] = [[], []];
      }
    });
}
