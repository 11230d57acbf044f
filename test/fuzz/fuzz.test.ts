import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { fuzz } from "./supervisor.js";
import { targets } from "./targets/index.js";

const names = Object.keys(targets);
/** Their rounds cost little, so they get more. */
const LIGHT = ["arrays", "annotations", "requirements", "protocol", "updates"];
let findings: Awaited<ReturnType<typeof fuzz>>;

beforeAll(async () => {
  const others = names.filter((name) => !LIGHT.includes(name));
  const light = await fuzz({ names: LIGHT, seed: 1, rounds: 400 });
  const heavy = await fuzz({ names: others, seed: 1, rounds: 40 });
  findings = {
    counts: { ...light.counts, ...heavy.counts },
    failures: [...light.failures, ...heavy.failures],
  };
}, 600_000);

test("every input is read or refused", () => {
  expect(findings.failures).toEqual([]);
});

test.each(names)("%s meets inputs of both kinds", (name) => {
  expect(findings.counts[name].accepted).toBeGreaterThan(0);
  expect(findings.counts[name].refused).toBeGreaterThan(0);
});

test("an exception, a crash, a hang and a huge allocation are each noticed and saved", async () => {
  const { failures } = await fuzz({
    module: "./targets/faulty.js",
    names: ["throws", "dies", "allocates", "hangs"],
    seed: 1,
    rounds: 1,
    mostSeconds: 0,
  });
  const expected = [/^TypeError/, /ended with SIGKILL/, /allocated \d+ bytes/, /hangs$/];
  expect(failures.map(({ fault }) => fault)).toEqual(
    expected.map((pattern) => expect.stringMatching(pattern)),
  );
  expect(readFileSync(failures[1].saved, "utf8")).toBe("spoilt");
});
