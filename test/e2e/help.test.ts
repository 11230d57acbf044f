import { execFileSync } from "node:child_process";
import { beforeAll, describe, expect, test } from "vitest";
import { COMMANDS } from "../../src/commands/main.js";
import { TEMPLATE_NAMES } from "../../src/workflows/templates.js";
import { latheWords, parseWords } from "../docs/command-line.js";
import { Sandbox } from "./lathe.js";

const sandbox = new Sandbox();

test.each(Object.entries(COMMANDS))("%s has examples, and accepts each", async (name, command) => {
  expect(command.examples ?? []).not.toHaveLength(0);
  for (const example of command.examples) {
    const words = latheWords(example);
    expect(words[0]).toBe(name);
    await expect(parseWords(words), example).resolves.toBeDefined();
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
