import { pathToFileURL } from "node:url";
import { InProcessCluster } from "./in-process-cluster.js";

export const STORE = "store://bucket";

/** Serves a folder under a scheme that only the cluster can read. */
export class ClusterWithStore extends InProcessCluster {
  /** The number of files in each job that read whole files. */
  readonly reads: number[] = [];

  private stage: unknown;

  constructor(private readonly folder: string) {
    super();
  }

  override async list(path) {
    const root = pathToFileURL(this.folder).href;
    const files = await super.list(path.replace(STORE, this.folder));
    const isStored = path.startsWith(STORE);
    return files.map((file) => (isStored ? { ...file, uri: file.uri.replace(root, STORE) } : file));
  }

  override readFiles(files) {
    this.reads.push(files.length);
    return super.readFiles(this.onDisk(files));
  }

  override readLines(files) {
    return super.readLines(this.onDisk(files));
  }

  override async barrier(call, input) {
    this.stage = await super.barrier(call, input);
    return this.stage;
  }

  /** On Spark, a job would wait for ever for the slots that a barrier stage holds. */
  override async *collect(dataset) {
    if (this.stage !== undefined && this.stage !== dataset) {
      throw new Error("no slot is free");
    }
    yield* super.collect(dataset);
    this.stage = undefined;
  }

  private onDisk(files) {
    const root = pathToFileURL(this.folder).href;
    return files.map((file) => ({ ...file, uri: file.uri.replace(STORE, root) }));
  }
}
