// Usage: clang-tidy.ts BUILD_FOLDER [FOLDER...]
//
// Run file by file, clang-tidy spends most of its time on the same system headers. So the checks
// that match syntax read a folder as one file. That is a copy and not a list of includes, because
// some checks look at the main file alone. The path analyser still takes each file by itself, or it
// would pass over a function that it had met in a caller; it gets the headers precompiled.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join, relative, resolve } from "node:path";

interface CompileCommand {
  readonly file: string;
  readonly command: string;
}

/** The files of one folder, for one instruction set. */
interface Group {
  readonly folder: string;
  readonly workFolder: string;
  /** The compiler and its flags, as a shell would read them. */
  readonly compiler: string;
  readonly files: Set<string>;
}

type Job = () => Promise<void>;

const [buildFolder = "", ...chosenFolders] = process.argv.slice(2);

function readGroups(): Group[] {
  const text = readFileSync(join(buildFolder, "compile_commands.json"), "utf8");
  const commands = JSON.parse(text) as CompileCommand[];
  const groups = new Map<string, Group>();
  commands.sort((left, right) => left.file.localeCompare(right.file));
  for (const { file, command } of commands) {
    const folder = relative("native", dirname(file));
    const instructionSet = /-DLATHE_ISA=(\w+)/.exec(command)?.[1] ?? "";
    const workFolder = resolve(buildFolder, "tidy", folder, instructionSet);
    const compiler = command.slice(0, command.lastIndexOf(" -o "));
    const group = groups.get(workFolder) ?? { folder, workFolder, compiler, files: new Set() };
    group.files.add(file);
    groups.set(workFolder, group);
  }
  return [...groups.values()].filter(
    ({ folder }) => chosenFolders.length === 0 || chosenFolders.includes(folder),
  );
}

/** What a program printed. If it fails, so does this script, after all other jobs. */
async function outputOf(program: string, args: string[]): Promise<string> {
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text: string) => {
      output += text;
    });
  }
  const [status] = await once(child, "close");
  if (status !== 0) {
    process.exitCode = 1;
  }
  // A count of what was ignored in system headers.
  return output.replace(/^\d+ warnings? generated\.\n/gm, "");
}

function tidy(group: Group, file: string, checks: string, ...more: string[]): Promise<string> {
  const options = ["-p", group.workFolder, "--quiet", `--checks=${checks}`];
  return outputOf("clang-tidy", [...options, ...more, file]);
}

function joinedPath(group: Group): string {
  return join(group.workFolder, "joined.cpp");
}

function writeCompileCommands(group: Group): void {
  const commands = [joinedPath(group), ...group.files].map((file) => ({
    directory: group.workFolder,
    command: `${group.compiler} -c ${JSON.stringify(file)}`,
    file,
  }));
  mkdirSync(group.workFolder, { recursive: true });
  writeFileSync(join(group.workFolder, "compile_commands.json"), JSON.stringify(commands));
}

async function matchSyntax(group: Group): Promise<void> {
  const lines = [...group.files].flatMap((file, fileIndex) => {
    // Every fuzzer has a function of this name.
    const text = readFileSync(file, "utf8").replace("LLVMFuzzerTestOneInput", `$&${fileIndex}`);
    return text.split("\n").map((line, index) => ({ line, place: `${file}:${index + 1}` }));
  });
  writeFileSync(joinedPath(group), lines.map(({ line }) => line).join("\n"));
  const output = await tidy(group, joinedPath(group), "-clang-analyzer-*");
  const placeOf = (whole: string, line: string): string => lines[Number(line) - 1]?.place ?? whole;
  process.stdout.write(output.replace(/^.*joined\.cpp:(\d+)/gm, placeOf));
}

async function precompileHeaders(group: Group): Promise<string> {
  const includes = [...group.files].flatMap((file) => {
    // A header behind a condition may be another system's.
    const unconditional = readFileSync(file, "utf8").replace(/^#if.*?^#endif/gms, "");
    return unconditional.match(/^#include .*\n/gm) ?? [];
  });
  const header = join(group.workFolder, "headers.h");
  writeFileSync(header, [...new Set(includes)].join(""));
  const command = `${group.compiler} -fpch-instantiate-templates -x c++-header "$0" -o "$0.pch"`;
  process.stdout.write(await outputOf("sh", ["-c", command, header]));
  return `${header}.pch`;
}

/** None where the folder's own .clang-tidy turns the analyser off. */
async function analyserJobs(group: Group): Promise<Job[]> {
  const files = [...group.files];
  const listed = await outputOf("clang-tidy", ["--list-checks", files[0] ?? "", "--"]);
  const checks = listed.match(/clang-analyzer-\S+/g);
  if (checks === null) {
    return [];
  }
  let precompiled: Promise<string> | undefined;
  return files.map((file) => async () => {
    precompiled ??= precompileHeaders(group);
    const headers = ["--extra-arg=-include-pch", `--extra-arg=${await precompiled}`];
    process.stdout.write(await tidy(group, file, `-*,${checks.join(",")}`, ...headers));
  });
}

const groups = readGroups();
if (groups.length === 0) {
  throw new Error(`native/ has no compiled files in ${chosenFolders.join(", ")}`);
}
groups.forEach(writeCompileCommands);
const jobs: Job[] = groups.map((group) => () => matchSyntax(group));
for (const group of groups) {
  jobs.push(...(await analyserJobs(group)));
}

async function work(): Promise<void> {
  for (let job = jobs.shift(); job !== undefined; job = jobs.shift()) {
    await job();
  }
}
await Promise.all(Array.from({ length: availableParallelism() }, work));
