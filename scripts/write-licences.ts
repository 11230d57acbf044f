// A bundle holds other packages' code, so their licences must travel with it.
import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Metafile } from "esbuild";

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
const LICENCE_FILE = /^(licen[cs]e|notice)/i;

export async function writeLicences(outdir: string, bundles: readonly Metafile[]): Promise<void> {
  const inputs = bundles.flatMap((bundle) => Object.keys(bundle.inputs));
  const folders = new Set(inputs.flatMap((input) => PACKAGE_FOLDER.exec(input)?.[0] ?? []));
  const sections = await Promise.all([...folders].sort().map(describe));
  await writeFile(join(outdir, "licences.txt"), sections.join(`\n${"-".repeat(80)}\n\n`));
}

async function describe(folder: string): Promise<string> {
  const read = (file: string): Promise<string> => readFile(join(folder, file), "utf8");
  const { name, version, license = "see below" } = JSON.parse(await read("package.json"));
  const files = (await readdir(folder)).filter((file) => LICENCE_FILE.test(file));
  const texts = await Promise.all(files.map(read));
  return [`${name} ${version} (${license})\n`, ...texts].join("\n");
}
