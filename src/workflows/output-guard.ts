import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { expandPath, findFiles, PICTURE_FILES } from "../data/images/find-pictures.js";
import { isNamedAsPicture } from "../data/images/signatures.js";
import { listFiles } from "../data/source-files.js";
import { CLIP_FILES } from "../data/video/files.js";
import { UserError } from "../support/errors.js";
import { isUri } from "../support/uri.js";

/** Refuses an output that is one of the command's own inputs, under any name or link. */
export async function refuseToReplaceInputs(
  out: string,
  inputs: readonly string[],
  flag = "--out",
): Promise<void> {
  if ((await identify(out)) === undefined) {
    return;
  }
  const paths = inputs.map(asLocalPath);
  // Whoever reads an input reports what is wrong with it.
  const listed = await Promise.all(paths.map((path) => listFiles({ path }).catch(() => [path])));
  const isMedia = isNamedAsPicture(out) || (await CLIP_FILES.includes(out));
  const media = isMedia ? await mediaIn(paths) : [];
  await refuseToReplaceFiles(out, [...listed.flat(), ...media], flag);
}

/** The same for plain files: none is a folder or a pattern. */
export async function refuseToReplaceFiles(
  out: string,
  files: readonly string[],
  flag = "--out",
): Promise<void> {
  const output = await identify(out);
  if (output !== undefined && (await Promise.all(files.map(identify))).includes(output)) {
    throw new UserError({
      code: "output-is-input",
      at: { file: out },
      message: "the output would replace a file that this command reads",
      hint: `Give ${flag} another name.`,
    });
  }
}

/** Refuses two flags that name one file, since the later would replace the earlier. */
export function refuseSharedOutputs(byFlag: Readonly<Record<string, string | undefined>>): void {
  const flagsByPath = new Map<string, string>();
  for (const [flag, path = "-"] of Object.entries(byFlag)) {
    const other = flagsByPath.get(resolve(path));
    if (other !== undefined && path !== "-") {
      throw new UserError({
        code: "bad-output",
        at: { file: path },
        message: `${other} and ${flag} name the same file`,
        hint: `Give ${flag} another name.`,
      });
    }
    flagsByPath.set(resolve(path), flag);
  }
}

/** With --spark, a `file:` URI can name a file of this machine. */
function asLocalPath(input: string): string {
  try {
    return isUri(input) ? fileURLToPath(input) : input;
  } catch {
    return input;
  }
}

async function mediaIn(inputs: readonly string[]): Promise<string[]> {
  const items = await Promise.all(inputs.map((path) => expandPath(path).catch(() => [])));
  const includes = async (path: string): Promise<boolean> =>
    (await CLIP_FILES.includes(path)) || PICTURE_FILES.includes(path);
  const { pictures } = await findFiles(items.flat(), { ...PICTURE_FILES, includes });
  return pictures.map(({ path }) => path);
}

async function identify(path: string): Promise<string | undefined> {
  const found = await stat(path, { bigint: true }).catch(() => undefined);
  return found?.isFile() === true ? `${found.dev}:${found.ino}` : undefined;
}
