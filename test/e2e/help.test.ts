import { execFileSync } from "node:child_process";
import { Parser } from "@oclif/core";
import { beforeAll, describe, expect, test } from "vitest";
import { COMMANDS } from "../../src/commands/main.js";
import { TEMPLATE_NAMES } from "../../src/workflows/templates.js";
import { Sandbox } from "./lathe.js";

const sandbox = new Sandbox();

/** The words after `lathe NAME`, up to a pipe or a redirection. */
function argumentsOf(example, name) {
  const words = example.split(`lathe ${name}`)[1].match(/'[^']*'|"[^"]*"|\S+/g) ?? [];
  const end = words.findIndex((word) => /^[|<>&#]/.test(word));
  return words
    .slice(0, end === -1 ? undefined : end)
    .map((word) => word.replace(/^['"]|['"]$/g, ""));
}

test.each(Object.entries(COMMANDS))("%s has examples, and accepts each", async (name, command) => {
  expect(command.examples ?? []).not.toHaveLength(0);
  const { args, strict } = command;
  const flags = { ...command.flags, ...command.baseFlags };
  for (const example of command.examples) {
    const parsing = Parser.parse(argumentsOf(example, name), { args, flags, strict });
    await expect(parsing, example).resolves.toBeDefined();
  }
});

test("--help shows the examples", async () => {
  const { stdout } = await sandbox.succeed(["completion", "--help"]);
  expect(stdout).toMatch(/EXAMPLES\s+\$ lathe completion bash/);
});

describe("completion in bash", () => {
  beforeAll(async () => {
    sandbox.write("lathe.bash", (await sandbox.succeed(["completion", "bash"])).stdout);
  });

  function offers(...words) {
    const script = `source lathe.bash; COMP_WORDS=(lathe "$@"); COMP_CWORD=$#; _lathe
      echo "\${COMPREPLY[@]}"`;
    const options = { cwd: sandbox.folder, encoding: "utf8" } as const;
    return execFileSync("bash", ["-c", script, "bash", ...words], options).match(/\S+/g) ?? [];
  }

  test("offers every command, and each one's flags", () => {
    expect(offers("")).toEqual([...Object.keys(COMMANDS), "help"]);
    for (const [name, { flags = {} }] of Object.entries(COMMANDS)) {
      const own = Object.keys(flags).map((flag) => `--${flag}`);
      expect(offers(name, "--")).toEqual([...own, "--json", "--help"]);
    }
  });

  test.each([
    [["ev"], ["evaluate"]],
    [["help", "ev"], ["evaluate"]],
    [["datasets", "g"], ["get"]],
    [["init", "new", "--template", ""], TEMPLATE_NAMES],
    [["train", "--task", "regr"], ["regression"]],
    [["predict", "--on-bad-row", "=", "s"], ["skip"]],
    [["train", "--out", ""], []],
  ])("after %j offers %j", (words, expected) => {
    expect(offers(...words)).toEqual(expected);
  });
});
