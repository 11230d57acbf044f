import { randomUUID } from "node:crypto";
import { isUri } from "../../support/uri.js";
import type { Cluster, Dataset, Frame, RemoteFile, Shared, TaskCall } from "../cluster.js";
import { toFrame } from "../executor-task.js";
import type { Driver } from "./driver.js";
import { listLocalFiles } from "./local-files.js";

/** A level of a tree costs a stage, which is worth more than merging this many in one task. */
const FEWEST_BRANCHES = 8;
const CANCEL_MILLISECONDS = 200;

export class SparkCluster implements Cluster {
  constructor(
    private readonly driver: Driver,
    readonly slots: number,
    readonly driverHost: string,
  ) {}

  async list(path: string): Promise<RemoteFile[]> {
    if (!isUri(path) || path.startsWith("file:")) {
      return listLocalFiles(path);
    }
    const { files } = await this.driver.ask<{ files: RemoteFile[] }>("list_files", { uri: path });
    return files.sort((left, right) => (left.uri < right.uri ? -1 : 1));
  }

  readLines(files: readonly RemoteFile[]): Promise<Dataset> {
    return this.define("read", { files, lines: true });
  }

  readFiles(files: readonly RemoteFile[]): Promise<Dataset> {
    return this.define("read", { files, lines: false });
  }

  scatter(partitions: readonly (Iterable<Frame> | AsyncIterable<Frame>)[]): Promise<Dataset> {
    return this.define("scatter", { partitions: partitions.length }, partitions);
  }

  async share(bytes: Uint8Array): Promise<Shared> {
    const { sharedId } = await this.driver.ask<Shared>("share", {}, [[{ key: 0, bytes }]]);
    return { sharedId };
  }

  map<Options>(call: TaskCall<Options>, ...inputs: readonly Dataset[]): Promise<Dataset> {
    return this.apply(call, inputs, false);
  }

  barrier<Options>(call: TaskCall<Options>, input: Dataset): Promise<Dataset> {
    return this.apply(call, [input], true);
  }

  shuffle({ id }: Dataset, partitions: number): Promise<Dataset> {
    return this.define("shuffle", { id, partitions });
  }

  keep({ id }: Dataset): Promise<Dataset> {
    return this.define("keep", { id });
  }

  async release(held: Dataset | Shared): Promise<void> {
    // An application that has ended holds nothing, and the error that ended it matters more.
    await this.driver.ask("release", held).catch(() => {});
  }

  async *collect(
    { id }: Dataset,
    signal?: AbortSignal,
  ): AsyncIterable<Frame & { readonly partition: number }> {
    const job = randomUUID();
    let partition = 0;
    let isRunning = true;
    const cancel = (): Promise<unknown> => this.driver.ask("cancel", { job }).catch(() => {});
    // Asked again and again, since Spark ignores it until the job has been submitted.
    const watch = signal && setInterval(() => signal.aborted && cancel(), CANCEL_MILLISECONDS);
    try {
      for await (const packet of this.driver.stream<{ partition: number }>("collect", {
        id,
        job,
      })) {
        if ("message" in packet) {
          partition = packet.message.partition;
        } else {
          yield { ...packet, partition };
        }
      }
      isRunning = false;
    } catch (error) {
      signal?.throwIfAborted();
      throw error;
    } finally {
      clearInterval(watch);
      if (isRunning) {
        await cancel();
      }
    }
  }

  async reduce<Options>(call: TaskCall<Options>, input: Dataset): Promise<Frame[]> {
    const neighbours = Math.max(FEWEST_BRANCHES, Math.ceil(Math.sqrt(input.partitions)));
    let level = input;
    do {
      const partitions = Math.ceil(level.partitions / neighbours);
      const grouped = await this.define("shuffle", { id: level.id, partitions, neighbours });
      level = await this.map(call, grouped);
    } while (level.partitions > 1);
    const frames: Frame[] = [];
    for await (const { key, bytes } of this.collect(level)) {
      frames.push({ key, bytes });
    }
    return frames;
  }

  close(): Promise<void> {
    return this.driver.close();
  }

  private apply<Options>(
    { task, options, shared = [] }: TaskCall<Options>,
    inputs: readonly Dataset[],
    barrier: boolean,
  ): Promise<Dataset> {
    const request = {
      name: task.name,
      inputs: inputs.map(({ id }) => id),
      shared: shared.map(({ sharedId }) => sharedId),
      barrier,
    };
    return this.define("map", request, [[toFrame(options)]]);
  }

  private async define(...request: Parameters<Driver["ask"]>): Promise<Dataset> {
    const { id, partitions } = await this.driver.ask<Dataset>(...request);
    return { id, partitions };
  }
}
