// Follows the README and each guide in an empty folder, a line at a time, with the built command.
// This is also where each template is trained and held to its gate.
import { spawn } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../src/support/package-root.js";
import { TEMPLATES } from "../../src/workflows/templates.js";
import { outcomeOf, Sandbox } from "../e2e/lathe.js";
import { flagsOf, latheWords } from "./command-line.js";
import { blocksOf, linesOf, PAGES } from "./pages.js";

const sandbox = new Sandbox();
const GUIDES = PAGES.filter((page) => page.startsWith("docs/guides/"));

function commandsOf(page) {
  const blocks = blocksOf(page).filter(({ language }) => language === "sh");
  // `npm test` cannot run within itself.
  return blocks.flatMap(linesOf).filter((line) => !line.startsWith("npm "));
}

const scriptsIn = (folder) =>
  JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).scripts;

/** A project's `npm run train` is a guide's line with reports added, so one run tests both. */
function trainScriptFor(line, cwd) {
  const script = existsSync(join(cwd, "package.json")) ? scriptsIn(cwd).train : undefined;
  return script?.startsWith(line) ? script : undefined;
}

/** Adds only what lets tests run side by side: threads that wait for a busy core spin. */
function start(line, cwd) {
  const [name] = latheWords(line) ?? [];
  const flags = name === undefined || name === "vectors" ? {} : flagsOf(name);
  const added = `${"threads" in flags ? " --threads 1" : ""}${name === "serve" ? " --port 0" : ""}`;
  // With `exec`, a signal reaches the server and not its shell.
  const command = `${name === "serve" ? "exec " : ""}${line}${added}`;
  const child = spawn(command, { cwd, env: sandbox.envWithLathe(), shell: true });
  child.stdin.end();
  if (name === "serve") {
    child.stdout.once("data", () => child.kill("SIGINT"));
  }
  return child;
}

async function follow(page, folder) {
  for (const { file, code } of blocksOf(page).filter(({ file }) => file !== undefined)) {
    writeFileSync(join(folder, file), code);
  }
  const lines = commandsOf(page);
  expect(lines).not.toHaveLength(0);
  let cwd = folder;
  for (const line of lines) {
    if (line.startsWith("cd ")) {
      cwd = join(cwd, line.slice("cd ".length));
      continue;
    }
    const script = trainScriptFor(line, cwd);
    const { status, stderr } = await outcomeOf(start(script ?? line, cwd));
    expect(status, `${line}\n${stderr}`).toBe(0);
    if (script?.includes("report.md")) {
      expect(readFileSync(join(cwd, "report.md"), "utf8"), line).toMatch(/Passed [1-9]/);
    }
  }
}

test.each(GUIDES)("%s can be followed", async (page) => {
  mkdirSync(sandbox.path(page), { recursive: true });
  await follow(page, sandbox.path(page));
});

test("the README can be followed in a checkout", async () => {
  cpSync(packagePath("datasets"), sandbox.path("checkout/datasets"), { recursive: true });
  await follow("README.md", sandbox.path("checkout"));
});

test.each(TEMPLATES)("a guide runs the $name template", ({ name, command }) => {
  const lines = GUIDES.flatMap(commandsOf);
  const made = lines.findIndex((line) => line.endsWith(` --template ${name}`));
  expect(made).not.toBe(-1);
  const run = lines.slice(made).find((line) => line.startsWith(`lathe ${command ?? "train"} `));
  expect(run).toMatch(command ? /experiment\.yaml/ : /train experiment\.yaml --out model\.zip$/);
});
