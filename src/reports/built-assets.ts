import { readFile } from "node:fs/promises";
import { UserError } from "../support/errors.js";
import { packagePath } from "../support/package-root.js";

/** A script or a style sheet that scripts/build-dashboard.ts has bundled. */
export async function readBuiltAsset(name: string): Promise<string> {
  const file = packagePath("dist", "dashboard", name);
  return readFile(file, "utf8").catch((cause: unknown) => {
    throw new UserError({
      code: "not-built",
      at: { file },
      message: "the pages have not been built",
      hint: "Run npm run build:cli.",
      cause,
    });
  });
}
