import { chmod, stat } from "node:fs/promises";
import { basename } from "node:path";
import { linkRunner, type RunnerModel } from "../../../interop/runner/link.js";
import { readSource } from "../../../interop/runner/sources.js";
import { loadModel, type SavedModel } from "../../../model/zip.js";
import { quote, UserError } from "../../../support/errors.js";
import { checkWritable, writeFileAtomically } from "../../../support/files.js";
import { refuseToReplaceInputs } from "../../output-guard.js";
import { runnerModel } from "./model.js";

const LIBRARY_ENDING = /\.(so|dylib)$/;
const READ_BITS = 0o444;

interface Request {
  readonly out: string;
  readonly networkOnly: boolean;
  /** Further model zips. */
  readonly others: readonly string[];
}

async function gatherModels(first: SavedModel, request: Request): Promise<RunnerModel[]> {
  const models = [await runnerModel(first, request.networkOnly)];
  for (const file of request.others) {
    const model = await runnerModel(await loadModel(file), request.networkOnly);
    if (models.some(({ name }) => name === model.name)) {
      throw new UserError({
        code: "bad-usage",
        at: { file },
        message: `a runner names its models after their files, and two are ${quote(model.name)}`,
        hint: "Rename one.",
      });
    }
    models.push(model);
  }
  return models;
}

/** For whoever may read it. */
async function makeExecutable(path: string): Promise<void> {
  const found = await stat(path);
  if (found.isFile()) {
    await chmod(path, found.mode | ((found.mode & READ_BITS) >> 2));
  }
}

export async function writeRunner(saved: SavedModel, request: Request): Promise<string> {
  const { out, others } = request;
  await refuseToReplaceInputs(out, others);
  await checkWritable(out);
  const models = await gatherModels(saved, request);
  const isLibrary = LIBRARY_ENDING.test(out);
  const bytes = await linkRunner(models, isLibrary ? basename(out) : undefined);
  await writeFileAtomically(out, bytes);
  await makeExecutable(out);
  const names = models.map(({ name }) => quote(name)).join(", ");
  const contents = `of ${Math.ceil(bytes.length / 1000)} KB that holds ${names}`;
  if (!isLibrary) {
    return `an executable ${contents}`;
  }
  const header = out.replace(LIBRARY_ENDING, ".h");
  await writeFileAtomically(header, readSource("runner/lathe.h"));
  return `a shared library ${contents}, with the header ${quote(basename(header))}`;
}
