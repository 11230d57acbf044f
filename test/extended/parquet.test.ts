import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { DataLog } from "../../src/data/log.js";
import { openWriter } from "../../src/data/writers/index.js";
import { openOutput } from "../../src/support/files.js";
import { packagePath } from "../../src/support/package-root.js";
import { workspace } from "../workflows/harness.js";

const FIRST_INSTALL_MILLISECONDS = 600_000;
const { path } = workspace();

test("pyarrow reads each type of column", { timeout: FIRST_INSTALL_MILLISECONDS }, async () => {
  const file = path("typed.parquet");
  const output = await openOutput(file);
  const types = ["string", undefined, "double", "integer", "boolean", "time"];
  const names = types.map((type) => type ?? "float");
  const writer = await openWriter({ format: "parquet", names, types, output }, new DataLog());
  const withGap = (value) => Float64Array.of(value, Number.NaN);
  const numbers = [0.1, 2 ** 53 - 1, 1, Date.UTC(2024, 1, 29)].map(withGap);
  await writer.write([["=猫", ""], Float32Array.of(0.5, Number.NaN), ...numbers]);
  await writer.finish();
  await output.commit();

  const script = packagePath("test", "oracles", "parquet-reader.sh");
  const found = JSON.parse((await promisify(execFile)(script, [file])).stdout);
  const time = "timestamp[ms, tz=UTC]";
  expect(Object.values(found.types)).toEqual(["string", "float", "double", "int64", "bool", time]);
  const values = ["=猫", 0.5, 0.1, 2 ** 53 - 1, true, "2024-02-29 00:00:00+00:00"];
  expect(Object.values(found.columns)).toEqual(values.map((value) => [value, null]));
});
