// A picture file's bytes to upright, opaque, 8-bit sRGB.

import type { Metadata } from "sharp";
import { escapeControls, UserError } from "../../support/errors.js";
import { missingPackage } from "../../support/missing-package.js";
import { LONGEST_SOURCE_SIDE } from "./fit.js";
import { PICTURE_KINDS, startsAsPicture } from "./signatures.js";
import type { Picture } from "./types.js";

type Sharp = typeof import("sharp").default;

const BACKGROUND = "#ffffff";

export async function loadSharp(): Promise<Sharp> {
  try {
    return (await import("sharp")).default;
  } catch (cause) {
    throw missingPackage("sharp, which decodes pictures, cannot be loaded", cause);
  }
}

/** Changes whenever a library that could change a pixel does. */
export async function decoderVersion(): Promise<string> {
  return JSON.stringify((await loadSharp()).versions);
}

export function unreadablePicture(message: string): UserError {
  return new UserError({ code: "bad-image", message, hint: "Replace or remove the file." });
}

function refuseDamaged(error: Error): never {
  const [reason = ""] = error.message.split("\n");
  throw unreadablePicture(`the picture is damaged or cut short (${escapeControls(reason.trim())})`);
}

/** Gives the first frame or page. Its errors have no place: the caller knows the file. */
export async function decodePicture(content: Buffer, maxPixels: number): Promise<Picture> {
  if (content.length === 0) {
    throw unreadablePicture("the file is empty");
  }
  if (!startsAsPicture(content)) {
    throw unreadablePicture(`the content is not ${PICTURE_KINDS}`);
  }
  const sharp = await loadSharp();
  const image = sharp(content, { limitInputPixels: false, autoOrient: true, failOn: "warning" });
  const header = await image.metadata().catch(refuseDamaged);
  checkHeader(header, maxPixels);
  const { data, info } = await image
    .flatten({ background: BACKGROUND })
    .toColourspace("srgb")
    .raw()
    .toBuffer({ resolveWithObject: true })
    .catch(refuseDamaged);
  if (info.channels !== 3) {
    throw unreadablePicture(`the picture has ${header.channels} channels, which are not colours`);
  }
  return { pixels: data, height: info.height, width: info.width, channels: info.channels };
}

function checkHeader({ width, height, depth }: Metadata, maxPixels: number): void {
  if (width * height > maxPixels || Math.max(width, height) > LONGEST_SOURCE_SIDE) {
    throw new UserError({
      code: "image-too-large",
      message: `the picture is ${width} x ${height}, and the limit is ${maxPixels} pixels and ${LONGEST_SOURCE_SIDE} a side`,
      hint: "Make it smaller, or raise data.maxPixels.",
    });
  }
  if (depth !== "uchar" && depth !== "ushort") {
    throw new UserError({
      code: "bad-image",
      message: `the picture's samples are of the type ${depth}, which has no fixed black and white`,
      hint: "Save it with unsigned samples of 8 or 16 bits.",
    });
  }
}
