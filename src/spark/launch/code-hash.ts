import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { UserError } from "../../support/errors.js";
import { packagePath, packageVersion } from "../../support/package-root.js";

/** Names the bundled code, equally on every platform. */
export function codeHash(): string {
  const bundle = packagePath("dist", "cli", "main.cjs");
  if (!existsSync(bundle)) {
    throw new UserError({
      code: "not-built",
      message: "executors run the bundled command, which is not built yet",
      hint: "Run `npm run build` in Lathe's folder.",
    });
  }
  return createHash("sha256").update(packageVersion()).update(readFileSync(bundle)).digest("hex");
}
