import type { Writable } from "node:stream";
import { DataLog } from "../data/log.js";
import { loadModel } from "../model/zip.js";
import { UserError, type Warning } from "../support/errors.js";
import { withOutputLock } from "../support/output-lock.js";
import { exportFormats } from "./exports/index.js";
import { refuseToReplaceInputs } from "./output-guard.js";

export interface ExportRequest {
  readonly model: string;
  /** Such as `onnx`, `mermaid` or `encoder`. */
  readonly format: string;
  /** A file. When it is absent or `-`, a format of text goes to `stdout`. */
  readonly out?: string | undefined;
  readonly stdout?: Writable | undefined;
  /** For `encoder`: the layer to cut at. Defaults to an autoencoder's code. */
  readonly layer?: string | undefined;
  /** For `onnx` and `runner`: leaves out the pipeline and the decisions. */
  readonly networkOnly?: boolean | undefined;
  /** For `runner`: further model zips to hold. */
  readonly with?: readonly string[] | undefined;
  /** For `vocabulary`: leaves cells that look like formulas unescaped. */
  readonly verbatim?: boolean | undefined;
}

export interface ExportResult {
  readonly format: string;
  /** Null for standard output. */
  readonly out: string | null;
  /** What was written, as a phrase. */
  readonly contents: string;
  readonly warnings: readonly Warning[];
}

/** Writes a model, or a part of it, in another form. */
export function exportModel(request: ExportRequest): Promise<ExportResult> {
  return withOutputLock("export", request.out, () => writeExport(request));
}

async function writeExport(request: ExportRequest): Promise<ExportResult> {
  const { model, format: name, out: path, stdout, ...flags } = request;
  const format = exportFormats.get(name);
  const given = Object.entries(flags).filter(([, value]) => value !== undefined);
  const [idle] = given.find(([flag]) => !(flag in format.options.shape)) ?? [];
  if (idle !== undefined) {
    throw new UserError({
      code: "dead-key",
      message: `--${idle.replace(/[A-Z]/g, "-$&").toLowerCase()} has no effect on the format ${name}`,
      hint: "Leave it out.",
    });
  }
  const out = path === "-" ? undefined : path;
  if (out !== undefined) {
    await refuseToReplaceInputs(out, [model]);
  }
  const log = new DataLog();
  const options = format.options.parse(Object.fromEntries(given));
  const contents = await format.write(await loadModel(model), options, { out, stdout, log });
  return { format: name, out: out ?? null, contents, warnings: log.warnings() };
}
