// Policies through `exportModel`, against what `predict` writes.

import { exportModel, init, inspect, train } from "../../../src/index.js";
import { csv, linesOf, predictText, recordsOf, spread } from "../../workflows/harness.js";
import { type Case, files } from "./case.js";

function fromTemplate(beside, ...set): Case {
  return {
    title: ["the template reinforcement", ...set].join(" "),
    async prepare() {
      const directory = files.path("policy");
      const { config: source } = await init({ directory, template: "reinforcement" });
      const [model, file] = ["policy.zip", "policy.onnx"].map(files.path);
      const short = ["training.steps=1200", "training.testEpisodes=1"];
      await train({ source, set: [...short, ...set], out: model, threads: 1 });
      await exportModel({ model, format: "onnx", out: file });
      const { features } = await inspect({ model });
      const observation = linesOf(20, (row) => features.map((_, at) => spread(row + at, 37 + at)));
      const table = csv(features.map((name) => `"${name}"`).join(), observation.map(String));
      const rows = recordsOf((await predictText(model, table)).text);
      const numbers = (pattern) =>
        rows.flatMap((row) =>
          Object.keys(row)
            .filter((name) => pattern.test(name))
            .map((name) => Number(row[name])),
        );
      const expected = beside
        ? { action: numbers(/^actionIndex/), [beside]: numbers(/^(qValue|probability)\[/) }
        : { action: numbers(/^prediction/) };
      return [{ file, feeds: { observation }, expected }];
    },
  };
}

export const policyCases: Case[] = [
  fromTemplate("qValues"),
  fromTemplate("probabilities", "agent=ppo"),
  fromTemplate(undefined, "agent=ppo", "environment=pendulum"),
];
