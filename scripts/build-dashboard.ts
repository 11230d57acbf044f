// Bundles the dashboard's page, with uPlot, so that it loads nothing from elsewhere.
import { readFile } from "node:fs/promises";
import { build } from "esbuild";

const licence = await readFile("node_modules/uplot/LICENSE", "utf8");

await build({
  entryPoints: ["src/dashboard/dashboard.ts", "src/dashboard/dashboard.css"],
  outdir: "dist/dashboard",
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  banner: { js: `/* Contains uPlot.\n\n${licence}*/` },
  logLevel: "warning",
});

// These two are written into each map's page.
await build({
  entryPoints: ["src/dashboard/map/map.ts", "src/dashboard/map/map.css"],
  outdir: "dist/dashboard",
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  logLevel: "warning",
});
