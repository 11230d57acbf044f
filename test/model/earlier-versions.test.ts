import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { predictText } from "../workflows/harness.js";

// These zips are older than the first release, whose files test/compatibility walks. Each lies
// beside what it predicted for rows.csv when it was written.
const folder = fileURLToPath(new URL("../fixtures/models/", import.meta.url));
const read = (name) => readFileSync(folder + name, "utf8");
const zips = readdirSync(folder).filter((name) => name.endsWith(".zip"));

test.each(zips)("%s predicts as it did when it was written", async (zip) => {
  const { text } = await predictText(folder + zip, read("rows.csv"));
  expect(text).toBe(read(zip.replace(/zip$/, "csv")));
});
