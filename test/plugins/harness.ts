import { basename } from "node:path";
import { asClass, COLUMNS, csv, sampleLines, workspace } from "../workflows/harness.js";

export const ROWS = csv(COLUMNS, sampleLines(40, asClass));

export function pluginWorkspace() {
  const { path, write } = workspace();
  const data = write("data.csv", ROWS);
  /** `body` is the inside of the object that the default export returns. */
  const plugin = (body) => write("plugin.js", `export default ({ ops, z }) => ({\n${body}\n});\n`);
  /** A request to train, whose config names its plugins by relative paths. */
  function experiment(files, { layers = [], ...keys } = {}) {
    const config = {
      data: { path: data },
      target: "y",
      plugins: files.map((file) => `./${basename(file)}`),
      network: { layers },
      training: { epochs: 2 },
      ...keys,
    };
    return { source: write("experiment.json", JSON.stringify(config)), out: path("model.zip") };
  }
  return { path, write, data, plugin, experiment };
}
