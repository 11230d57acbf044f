// Executors read, decode and fit pictures, and send back batches of pixels.

import { pathToFileURL } from "node:url";
import { decodePicture, loadSharp } from "../../data/images/decode.js";
import { ImageFitter } from "../../data/images/fit.js";
import { keepUserError } from "../../data/images/picture-list.js";
import type { DecodePictures } from "../../data/images/remote-decoder.js";
import type { ImageLayout } from "../../data/images/types.js";
import { factsOf, missingFile } from "../../support/data-files.js";
import { type Problem, UserError } from "../../support/errors.js";
import { isUri } from "../../support/uri.js";
import type { Cluster, Frame, RemoteFile } from "../cluster.js";
import { type ExecutorTask, fromFrame } from "../executor-task.js";
import type { FileIndex } from "./file-index.js";
import { inBatches } from "./pack-files.js";

interface Fitting {
  readonly layout: ImageLayout;
  readonly maxPixels: number;
}

type Outcome = Uint8Array | Problem;

async function* decodeEach(
  files: AsyncIterable<Frame>,
  { layout, maxPixels }: Fitting,
): AsyncGenerator<Outcome, void> {
  const fitter = new ImageFitter(layout);
  for await (const { bytes } of files) {
    const content = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    const picture = await decodePicture(content, maxPixels).catch(keepUserError);
    yield picture instanceof UserError
      ? { code: picture.code, message: picture.reason, hint: picture.hint }
      : Uint8Array.from(await fitter.fit(picture));
  }
}

export const packPictures: ExecutorTask<Fitting> = {
  name: "packPictures",
  async *run(fitting, { inputs }) {
    // Without the decoder, every picture would be reported as a bad one.
    await loadSharp();
    for (const files of inputs) {
      yield* inBatches(decodeEach(files, fitting), (one) => ("code" in one ? 0 : one.length));
    }
  },
};

async function* decodeOn(
  cluster: Cluster,
  files: readonly RemoteFile[],
  options: Fitting,
): AsyncGenerator<Uint8Array | UserError, void> {
  const batches = await cluster.map(
    { task: packPictures, options },
    await cluster.readFiles(files),
  );
  for await (const batch of cluster.collect(batches)) {
    for (const outcome of fromFrame<Outcome[]>(batch)) {
      yield "code" in outcome ? new UserError(outcome) : outcome;
    }
  }
}

/** Spark's own listing would pass over a camera's `_DSC0001.jpg`. */
async function plainFile(path: string): Promise<RemoteFile | undefined> {
  const found = await factsOf(path);
  return found?.isFile() ? { uri: pathToFileURL(path).href, bytes: found.size } : undefined;
}

export function pictureDecoder(cluster: Cluster, index: FileIndex): DecodePictures {
  return async function* decode(paths, layout, maxPixels) {
    await index.expect(paths.filter(isUri));
    const found: { path: string; file: RemoteFile | undefined }[] = [];
    for (const path of paths) {
      found.push({ path, file: await (isUri(path) ? index.file(path) : plainFile(path)) });
    }
    const files = found.flatMap(({ file }) => file ?? []);
    const decoded = decodeOn(cluster, files, { layout, maxPixels });
    try {
      for (const { path, file } of found) {
        const next = file && (await decoded.next());
        if (next?.done === true) {
          throw new Error(`Spark gave nothing for ${path}`);
        }
        yield next?.value ?? keepUserError(missingFile(path));
      }
    } finally {
      await decoded.return();
    }
  };
}
