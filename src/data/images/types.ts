import type { DataLog } from "../log.js";

export interface ImageShape {
  readonly height: number;
  readonly width: number;
  /** 1 for grey, 3 for red, green and blue. */
  readonly channels: number;
}

export const IMAGE_FITS = ["resize", "crop", "pad"] as const;

/** What every image is made into before a network sees it. */
export interface ImageLayout extends ImageShape {
  readonly fit: (typeof IMAGE_FITS)[number];
  /** For `crop`: how much of the tighter side is kept, with bicubic resampling. */
  readonly cropShare?: number | undefined;
}

export interface LoadedImages {
  /** [loaded.length, height, width, channels], in shared memory or in a mapped file. */
  readonly pixels: Uint8Array;
  /** The indices that were asked for, in their order, less those that the log rejected. */
  readonly loaded: Int32Array;
  /** For clips, whose frames `pixels` holds one after another: where each starts, and the last ends. */
  readonly offsets?: Int32Array;
}

/** Images that are known by name, and decoded only when they are asked for. */
export interface ImageList {
  /** What messages call one of them, if not an image. */
  readonly noun?: "clip";
  readonly count: number;
  /** Each image's path, with `#` and its index from 0 if the file holds many. */
  readonly ids: readonly string[];
  /** Absent unless every image has a label. */
  readonly labels?: readonly string[] | undefined;
  /** What keeps picture files in class folders from having labels, for an error to tell. */
  readonly whyUnlabelled?: string | undefined;
  /** The shape that all the images have, where their format states one. */
  readonly nativeShape?: ImageShape | undefined;
  load(indices: ArrayLike<number>, layout: ImageLayout, log: DataLog): Promise<LoadedImages>;
}

/** Pixels row by row, with the channels of each side by side. */
export interface Picture extends ImageShape {
  readonly pixels: Uint8Array;
}

/** The contents of files, by name. */
export type Uploads = ReadonlyMap<string, Uint8Array>;

export interface ImageContext {
  /** Takes the place of the disk. */
  readonly uploads?: Uploads | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Pixels beyond this many bytes lie in a mapped file. */
  readonly memoryLimit?: number | undefined;
}

export function nounOf({ noun }: Pick<ImageList, "noun">): string {
  return noun ?? "image";
}

export function bytesPerImage({ height, width, channels }: ImageShape): number {
  return height * width * channels;
}
