import { type Difference, describeDifference, differences } from "../config/differences.js";
import { describePath } from "../config/paths.js";
import { escapeControls, UserError, type Warning } from "../support/errors.js";
import type { RunIdentity, RunState } from "../training/checkpoint-file.js";
import type { CheckpointFolder, FoundCheckpoint } from "../training/checkpoint-folder.js";

const MOST_NAMED = 5;
const LENGTH_KEYS = ["training.epochs", "training.steps"];

export interface Resumption {
  /** Undefined if there was no checkpoint. */
  readonly state: RunState | undefined;
  readonly warnings: readonly Warning[];
}

/** The state to go on from. Refuses unless going on gives the bytes of an uninterrupted run. */
export async function findResumption(
  folder: CheckpointFolder | undefined,
  identity: RunIdentity,
): Promise<Resumption> {
  const found = await folder?.load();
  if (found === undefined) {
    const place = folder === undefined ? "" : ` in ${escapeControls(folder.path)}`;
    const message = `there is no checkpoint${place}, so training starts afresh`;
    return { state: undefined, warnings: [{ code: "no-checkpoint", message }] };
  }
  refuseChanges(found, identity);
  return found;
}

function refuseChanges({ file, identity: saved, state }: FoundCheckpoint, now: RunIdentity): void {
  const refusal = (change: string, cure: string): UserError =>
    new UserError({
      code: "checkpoint-mismatch",
      at: { file },
      message: `cannot resume: ${change}`,
      hint: `${cure}, or leave out --resume to start afresh. To go on from a finished model, use --from.`,
    });
  if (saved.dataFingerprint !== now.dataFingerprint) {
    const source = state.play ? "environment" : "data";
    throw refusal(`the ${source} has changed since this checkpoint`, `Use the same ${source}`);
  }
  if (saved.baseModel !== now.baseModel) {
    throw refusal("the model given to --from has changed", "Give the same --from as before");
  }
  // The saved config has been through JSON.
  const changes = differences(saved.config, JSON.parse(JSON.stringify(now.config)));
  const forbidden = changes.filter((change) => !isLonger(change));
  if (forbidden.length > 0) {
    throw refusal(`the config has changed: ${listOf(forbidden)}`, "Undo the change");
  }
  if (changes.length > 0 && state.dependsOnLength) {
    const change = `${listOf(changes)} would reshape the schedule of the steps already taken`;
    throw refusal(change, `Keep the number of ${state.play ? "steps" : "epochs"}`);
  }
}

function isLonger({ path, before, after }: Difference): boolean {
  return LENGTH_KEYS.includes(describePath(path)) && Number(after) > Number(before);
}

function listOf(changes: readonly Difference[]): string {
  const named = changes.slice(0, MOST_NAMED).map(describeDifference).join(", ");
  return changes.length > MOST_NAMED ? `${named} and ${changes.length - MOST_NAMED} more` : named;
}
