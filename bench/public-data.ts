import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { packagePath } from "../src/support/package-root.js";

/** Tables that `lathe train FILE --target COLUMN` must learn with no config. */
export const PUBLIC_TABLES = [
  { file: "titanic.csv", target: "Survived" },
  { file: "penguins.csv", target: "species" },
  { file: "california_housing.csv", target: "median_house_value" },
  { file: "winequality-red.csv", target: "quality" },
  { file: "winequality-white.csv", target: "quality" },
] as const;

/** A file of the public data, which is not part of this repository. */
export function publicData(...segments: readonly string[]): string {
  const path = resolve(process.env.LATHE_DATA || packagePath("..", "shared", "data"), ...segments);
  if (!existsSync(path)) {
    throw new Error(`${path} is missing. Set LATHE_DATA as docs/development.md describes.`);
  }
  return path;
}

/** A reference config. They lie in a folder beside the data. */
export function publicConfig(name: string): string {
  return publicData("..", "configs", name);
}
