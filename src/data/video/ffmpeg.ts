// Frames of a clip, through the system's ffmpeg.

import { type ExecFileException, execFile } from "node:child_process";
import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import { quote, UserError } from "../../support/errors.js";
import { fileError } from "../../support/files.js";
import { bytesPerImage, type ImageLayout } from "../images/types.js";
import { CONTAINERS } from "./files.js";
import type { FrameSelection } from "./options.js";

const SECONDS_PER_CLIP = 120;
const MOST_MESSAGE_BYTES = 2 ** 20;

interface Limits {
  readonly signal?: AbortSignal | undefined;
  readonly seconds?: number;
}

interface Outcome {
  readonly error: ExecFileException | null;
  readonly output: Buffer;
  readonly complaints: string;
}

export async function requireFfmpeg(signal?: AbortSignal): Promise<void> {
  const { error } = await runFfmpeg(["-version"], 0, { signal });
  if (error !== null) {
    const fault = error.code === "ENOENT" ? "it is not on the PATH" : "`ffmpeg -version` fails";
    throw new UserError({
      code: "no-ffmpeg",
      message: `video is read with ffmpeg, and ${fault}`,
      hint: "Install it, as with `apt install ffmpeg` or `brew install ffmpeg`.",
    });
  }
}

/** Gives [frames, height, width, channels], with at least one frame. */
export async function decodeClip(
  path: string,
  request: FrameSelection & ImageLayout,
  { signal, seconds = SECONDS_PER_CLIP }: Limits = {},
): Promise<Uint8Array> {
  const found = await stat(path).catch((error: unknown) => {
    throw fileError(error, path, "read");
  });
  if (!found.isFile()) {
    throw unreadable(path, "this is not an ordinary file");
  }
  const wantedBytes = request.count * bytesPerImage(request);
  const args = argumentsFor(path, request);
  const { error, output, complaints } = await runFfmpeg(args, wantedBytes, { signal, seconds });
  if (error?.killed && error.code === null) {
    throw unreadable(path, `ffmpeg did not finish within ${seconds} seconds`);
  }
  // For a file that is cut off, ffmpeg may complain and still exit with 0.
  if (error !== null || (complaints !== "" && output.length < wantedBytes)) {
    throw unreadable(path, `ffmpeg cannot decode it: ${quote(reasonIn(complaints, path))}`);
  }
  if (output.length === 0) {
    throw new UserError({
      code: "no-frames",
      at: { file: path },
      message: `it has no frame from second ${request.start} on, at ${request.rate} a second`,
      hint: "Remove the file, or train with a lower frames.start.",
    });
  }
  return output;
}

function argumentsFor(path: string, request: FrameSelection & ImageLayout): string[] {
  const { start, count, rate, channels } = request;
  const pixels = channels === 1 ? "gray" : "rgb24";
  // Rounding up takes the frame that is on screen at each tick.
  const ticks = `fps=${rate}:round=up`;
  // In RGB, odd sizes can be cropped and padded, and black is 0.
  const filters = [ticks, "format=rgb24", ...fitFilters(request), "format=rgb24"];
  return [
    ...["-nostdin", "-loglevel", "error", "-xerror"],
    ...["-protocol_whitelist", "file", "-format_whitelist", CONTAINERS],
    // With the prefix, no name can be taken for an option or a protocol.
    ...["-ss", start.toFixed(6), "-i", `file:${resolve(path)}`],
    ...["-map", "0:v:0", "-vf", filters.join(","), "-frames:v", String(count)],
    ...["-sws_flags", "area+accurate_rnd+bitexact"],
    ...["-pix_fmt", pixels, "-f", "rawvideo", "pipe:1"],
  ];
}

function fitFilters({ height, width, fit }: ImageLayout): string[] {
  const size = `${width}:${height}`;
  const filters = {
    resize: [`scale=${size}`],
    crop: [`scale=${size}:force_original_aspect_ratio=increase`, `crop=${size}`],
    pad: [`scale=${size}:force_original_aspect_ratio=decrease`, `pad=${size}:-1:-1`],
  };
  return filters[fit];
}

async function runFfmpeg(
  args: readonly string[],
  outputBytes: number,
  { signal, seconds = SECONDS_PER_CLIP }: Limits,
): Promise<Outcome> {
  const options = {
    encoding: "buffer",
    maxBuffer: Math.max(outputBytes, MOST_MESSAGE_BYTES),
    timeout: Math.ceil(1000 * seconds),
    killSignal: "SIGKILL",
    signal,
  } as const;
  const outcome = await new Promise<Outcome>((finish) => {
    execFile("ffmpeg", args, options, (error, output, messages) => {
      finish({ error, output, complaints: messages.toString().trim() });
    });
  });
  signal?.throwIfAborted();
  return outcome;
}

/** The first complaint, without the decoder's address or the file's name before it. */
function reasonIn(complaints: string, path: string): string {
  const [first = ""] = complaints.replaceAll(`file:${resolve(path)}: `, "").split("\n");
  return first.replace(/^\[[^\]]*\] /, "");
}

function unreadable(file: string, message: string): UserError {
  const hint = "Replace the file with a sound copy, or remove it.";
  return new UserError({ code: "unreadable-clip", at: { file }, message, hint });
}
