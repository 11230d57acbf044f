import { mkdir, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { escapeControls, UserError, type Warning } from "../support/errors.js";
import { fileError, isWorkingFile, readUserFile, writeFileAtomically } from "../support/files.js";
import {
  type Checkpoint,
  decodeCheckpoint,
  encodeCheckpoint,
  type RunIdentity,
  type RunState,
} from "./checkpoint-file.js";

const CHECKPOINT_NAME = /^\d{1,15}\.checkpoint$/;
const NAME_DIGITS = 6;

export interface FoundCheckpoint extends Checkpoint {
  readonly file: string;
  /** One for each newer checkpoint that was damaged. */
  readonly warnings: readonly Warning[];
}

/** Holds a run's last two checkpoints. They are numbered as written, across runs. */
export class CheckpointFolder {
  /** The last one that this run wrote or resumed from. */
  private latest: string | undefined;

  constructor(
    readonly path: string,
    private readonly identity: RunIdentity,
  ) {}

  /** The newest sound checkpoint, or undefined if the folder holds none at all. */
  async load(): Promise<FoundCheckpoint | undefined> {
    const warnings: Warning[] = [];
    for (const name of newestFirst(await this.list())) {
      const file = join(this.path, name);
      const checkpoint = decodeCheckpoint(await readUserFile(file), file);
      if (checkpoint !== undefined) {
        this.latest = name;
        return { ...checkpoint, file, warnings };
      }
      const message = `${escapeControls(file)} is damaged, so the checkpoint before it is used`;
      warnings.push({ code: "damaged-checkpoint", message });
    }
    if (warnings.length > 0) {
      throw new UserError({
        code: "damaged-checkpoint",
        at: { file: this.path },
        message: "every checkpoint here is damaged",
        hint: "Restore the folder from a copy, or leave out --resume to start afresh.",
      });
    }
    return undefined;
  }

  /** Removes older checkpoints only once the new one is on disk. Gives its path. */
  async save(state: RunState): Promise<string> {
    try {
      await mkdir(this.path, { recursive: true });
      const present = await this.list();
      const [newest = "0"] = newestFirst(present);
      const name = `${String(numberOf(newest) + 1).padStart(NAME_DIGITS, "0")}.checkpoint`;
      const file = join(this.path, name);
      await writeFileAtomically(file, encodeCheckpoint({ identity: this.identity, state }));
      const previous = this.latest;
      this.latest = name;
      for (const old of present) {
        if (old !== previous && (CHECKPOINT_NAME.test(old) || isWorkingFile(old))) {
          await rm(join(this.path, old), { force: true });
        }
      }
      return file;
    } catch (error) {
      throw fileError(error, this.path, "write");
    }
  }

  private async list(): Promise<string[]> {
    try {
      return await readdir(this.path);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ENOENT") {
        return [];
      }
      throw fileError(error, this.path, "read");
    }
  }
}

function numberOf(name: string): number {
  return Number.parseInt(name, 10);
}

function newestFirst(names: readonly string[]): string[] {
  const checkpoints = names.filter((name) => CHECKPOINT_NAME.test(name));
  return checkpoints.sort((left, right) => numberOf(right) - numberOf(left));
}
