import { pathToFileURL } from "node:url";
import { InProcessCluster } from "./in-process-cluster.js";

export const STORE = "store://bucket";

/** Serves a folder under a scheme that only the cluster can read. */
export class ClusterWithStore extends InProcessCluster {
  /** The number of files in each job that read whole files. */
  readonly reads: number[] = [];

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

  private onDisk(files) {
    const root = pathToFileURL(this.folder).href;
    return files.map((file) => ({ ...file, uri: file.uri.replace(STORE, root) }));
  }
}
