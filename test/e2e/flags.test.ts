// What a user has learnt of one command must hold for the next.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { COMMANDS } from "../../src/commands/main.js";
import { packagePath } from "../../src/support/package-root.js";

const uses = Object.entries(COMMANDS).flatMap(([command, { flags = {} }]) =>
  Object.entries(flags).map(([name, flag]) => ({ place: `${command} --${name}`, name, flag })),
);
const usesOf = (wanted) => uses.filter(({ name }) => name === wanted);
const shared = [...new Set(uses.map(({ name }) => name))].filter((name) => usesOf(name).length > 1);

/** Their values differ in kind from one command to another, as each command's help says. */
const VALUE_FOLLOWS_COMMAND = ["out", "format", "from", "metric", "weights"];
/** These mean just the same wherever they are. */
const SAME_WORDS =
  "data preset task threads rejects require memory-limit on-bad-row verbatim spark";

test.each(shared)("--%s takes the same form in every command", (name) => {
  const forms = usesOf(name).map(({ flag }) => {
    const value = VALUE_FOLLOWS_COMMAND.includes(name) ? null : (flag.options ?? flag.helpValue);
    return JSON.stringify({ type: flag.type, repeats: flag.multiple === true, value });
  });
  expect([...new Set(forms)]).toHaveLength(1);
});

test.each(SAME_WORDS.split(" "))("--%s is explained in the same words everywhere", (name) => {
  expect([...new Set(usesOf(name).map(({ flag }) => flag.summary))]).toHaveLength(1);
});

test("each flag is in kebab case, has a summary, and names its value", () => {
  for (const { place, name, flag } of uses) {
    expect(name, place).toMatch(/^[a-z]+(-[a-z]+)*$/);
    expect(flag.summary, place).toMatch(/[^.]$/);
    if (flag.type === "option") {
      expect(flag.helpValue ?? flag.options, place).toBeDefined();
      // A greedy flag would swallow the arguments after it.
      expect(flag.multipleNonGreedy === true, place).toBe(flag.multiple === true);
    }
  }
});

test("each command and each of its arguments is described", () => {
  for (const [command, { summary, args = {} }] of Object.entries(COMMANDS)) {
    expect(summary, command).toMatch(/^[A-Z].*[^.]$/);
    for (const [name, { description }] of Object.entries(args)) {
      expect(description, `${command} ${name}`).toMatch(/^[A-Z]/);
    }
  }
});

test("misused flags have one error code, bad-usage", () => {
  const sources = readdirSync(packagePath("src"), { recursive: true, encoding: "utf8" });
  const hasOtherCode = (file) =>
    /"bad-flags?"/.test(readFileSync(packagePath("src", file), "utf8"));
  expect(sources.filter((file) => file.endsWith(".ts")).filter(hasOtherCode)).toEqual([]);
});
