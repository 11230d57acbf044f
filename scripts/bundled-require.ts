/** Bundled CommonJS packages call `require`, which an ES module lacks. */
export const REQUIRE_BANNER = {
  js: `import { createRequire as createBundleRequire } from "node:module";
const require = createBundleRequire(import.meta.url);`,
};
