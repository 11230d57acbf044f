import { stat } from "node:fs/promises";
import { join } from "node:path";
import type { Experiment } from "../experiment/experiment.js";
import { UserError } from "../support/errors.js";
import { checkWritable, locateOutput } from "../support/files.js";
import type { RunIdentity } from "../training/checkpoint-file.js";
import { CheckpointFolder } from "../training/checkpoint-folder.js";

export async function checkpointsBeside(
  out: string,
  identity: RunIdentity,
): Promise<CheckpointFolder | undefined> {
  const folder = await folderBeside(out);
  return folder === undefined ? undefined : new CheckpointFolder(folder, identity);
}

/** Refuses a run that could never be resumed, before it starts. Makes no folder. */
export async function checkCheckpointFolder(out: string, { source }: Experiment): Promise<void> {
  const folder = await folderBeside(out);
  if (folder === undefined || source.valueAt(["training", "checkpoint", "enabled"]) === false) {
    return;
  }
  const refusal = (code: string, reason: string): UserError =>
    new UserError({
      code,
      at: { file: folder },
      message: `checkpoints cannot be kept here: ${reason}`,
      hint: "Put that right, give --out another name, or add --set training.checkpoint.enabled=false.",
    });
  const existing = await stat(folder).catch(() => undefined);
  if (existing?.isDirectory() === false) {
    throw refusal("not-a-folder", "this is a file, not a folder");
  }
  await checkWritable(existing ? join(folder, "trial") : folder).catch((error: unknown) => {
    throw error instanceof UserError ? refusal(error.code, error.reason) : error;
  });
}

/** A device such as /dev/null has no folder beside it. */
async function folderBeside(out: string): Promise<string | undefined> {
  return (await locateOutput(out)).isDevice ? undefined : `${out}.checkpoints`;
}
