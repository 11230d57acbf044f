import { expect, test } from "vitest";
import { packagePath } from "../../src/support/package-root.js";
import { outlineApi } from "./api-outline.js";

// `npm run snapshots` renews the file.
test("the library's exports and their types", async () => {
  await expect(outlineApi(packagePath("src", "index.ts"))).toMatchFileSnapshot("snapshots/api.txt");
}, 600_000);
