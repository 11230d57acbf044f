import { encodePng } from "../data/images/png.js";
import { makePreview, type Previewer } from "../experiment/preview.js";
import { UserError } from "../support/errors.js";
import { checkWritable, writeFileAtomically } from "../support/files.js";
import { refuseToReplaceInputs } from "./output-guard.js";
import type { TransformRequest, TransformResult } from "./transform.js";

const FLAGS_FOR_ROWS = {
  format: "--format",
  verbatim: "--verbatim",
  rejects: "--rejects",
  savePipeline: "--save-pipeline",
  unfitted: "--unfitted",
  plugin: "--plugin",
} as const;

/** For images, `transform` writes a sheet of a few of them in place of rows. */
export async function writePreview(
  previewer: Previewer,
  request: TransformRequest,
): Promise<TransformResult> {
  const { out, source } = request;
  if (out === undefined || !/\.png$/i.test(out)) {
    throw new UserError({
      code: "bad-usage",
      at: { file: source },
      message: "for images, transform writes a preview sheet, which needs a PNG file",
      hint: "Add --out preview.png.",
    });
  }
  refuseFlagsForRows(request);
  await checkWritable(out);
  const { sheet, images, files, log } = await makePreview(previewer, request);
  await refuseToReplaceInputs(out, files);
  await writeFileAtomically(out, await encodePng(sheet));
  const { rejected } = log;
  const rows = {
    read: images + rejected,
    added: 0,
    written: images,
    rejected,
    dropped: 0,
    merged: 0,
  };
  return { out, format: "png", pipeline: null, rows, columns: [], warnings: log.warnings() };
}

function refuseFlagsForRows(request: TransformRequest): void {
  for (const [key, flag] of Object.entries(FLAGS_FOR_ROWS)) {
    if (request[key as keyof typeof FLAGS_FOR_ROWS]) {
      throw new UserError({
        code: "bad-usage",
        message: `${flag} has no effect on a preview sheet`,
        hint: "Leave it out.",
      });
    }
  }
}
