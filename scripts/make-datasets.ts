// Rewrites the files in datasets/ from the vega-datasets package, which it fetches with npm.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../src/support/package-root.js";

type Row = Readonly<Record<string, string | number | null>>;

const PACKAGE = "vega-datasets@3.3.1";

/** Our column name, and the package's. */
const PENGUIN_COLUMNS = {
  species: "Species",
  island: "Island",
  bill_length_mm: "Beak Length (mm)",
  bill_depth_mm: "Beak Depth (mm)",
  flipper_length_mm: "Flipper Length (mm)",
  body_mass_g: "Body Mass (g)",
  sex: "Sex",
};

function fetchText(file: string): string {
  const folder = mkdtempSync(join(tmpdir(), "lathe-datasets-"));
  try {
    const options = { cwd: folder, encoding: "utf8" } as const;
    const archive = execFileSync("npm", ["pack", "--silent", PACKAGE], options).trim();
    execFileSync("tar", ["-xzf", archive, `package/data/${file}`], options);
    return readFileSync(join(folder, "package", "data", file), "utf8");
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function penguinCells(row: Row): string[] {
  return Object.values(PENGUIN_COLUMNS).map((column) => {
    // One bird's unknown sex is written as a full stop.
    return row[column] === "." ? "" : String(row[column] ?? "");
  });
}

const penguins: Row[] = JSON.parse(fetchText("penguins.json"));
// No cell holds a comma or a quote, so none needs quoting.
const table = [Object.keys(PENGUIN_COLUMNS), ...penguins.map(penguinCells)];
const lines = table.map((cells) => `${cells.join(",")}\n`);
writeFileSync(packagePath("datasets", "penguins.csv"), lines.join(""));

// The last column is a summary that the package made up from other fields, and no observation.
writeFileSync(
  packagePath("datasets", "weather.csv"),
  fetchText("weather.csv").replace(/,\w+$/gm, ""),
);
