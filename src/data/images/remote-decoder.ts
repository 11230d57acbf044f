// Lets a run on a cluster have its picture files read and decoded there.

import { AsyncLocalStorage } from "node:async_hooks";
import type { UserError } from "../../support/errors.js";
import type { ImageLayout } from "./types.js";

/** For each path in order: its fitted pixels, or what is wrong with it. */
export type DecodePictures = (
  paths: readonly string[],
  layout: ImageLayout,
  maxPixels: number,
) => AsyncIterable<Uint8Array | UserError>;

export const remoteDecoder = new AsyncLocalStorage<DecodePictures>();
