import { remoteDecoder } from "../../data/images/remote-decoder.js";
import { withRemoteFiles } from "../../support/data-files.js";
import type { Cluster } from "../cluster.js";
import { FileIndex } from "./file-index.js";
import { pictureDecoder } from "./pictures.js";
import { SparkFiles } from "./spark-files.js";

/** During the work, training data is read through the cluster. */
export async function withSparkData<Result>(
  cluster: Cluster,
  work: () => Promise<Result>,
): Promise<Result> {
  const index = new FileIndex(cluster);
  const files = new SparkFiles(cluster, index);
  try {
    return await withRemoteFiles(files, () =>
      remoteDecoder.run(pictureDecoder(cluster, index), work),
    );
  } finally {
    files.close();
  }
}
