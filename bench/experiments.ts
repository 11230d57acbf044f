// What the accuracy benchmark trains.

import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../src/support/package-root.js";
import { writeLongTables } from "./control-charts.js";
import { PUBLIC_TABLES, publicConfig, publicData } from "./public-data.js";

export interface Experiment {
  readonly name: string;
  readonly group: string;
  /** It runs with each seed from 1 to this. */
  readonly seeds: number;
  /** Gives the arguments of `lathe train`, and may write into the empty folder. */
  prepare(folder: string): readonly string[];
}

function reference(group: string, name: string, seeds: number): Experiment {
  return { name, group, seeds, prepare: () => [publicConfig(name)] };
}

/** A config of configs/public, which looks for the public data in `data` beside itself. */
function example(group: string, name: string, seeds: number): Experiment {
  const prepare = (folder: string): string[] => {
    copyFileSync(packagePath("configs", "public", name), join(folder, name));
    symlinkSync(publicData(), join(folder, "data"));
    return [join(folder, name)];
  };
  return { name, group, seeds, prepare };
}

/** The same for a config that reads an archive in its group's public folder, unpacked. */
function unpacked(group: string, name: string, archive: string): Experiment {
  const prepare = (folder: string): string[] => {
    const into = join(folder, "data", group);
    mkdirSync(into, { recursive: true });
    execFileSync("tar", ["-xzf", publicData(group, archive), "-C", into]);
    copyFileSync(packagePath("configs", "public", name), join(folder, name));
    return [join(folder, name)];
  };
  return { name, group, seeds: 3, prepare };
}

function onLongTables(name: string): Experiment {
  const prepare = (folder: string): string[] => {
    const { train, test } = writeLongTables(folder);
    return [publicConfig(name), "--data", train, "--set", `data.test.path=${test}`];
  };
  return { name, group: "sequences", seeds: 3, prepare };
}

/** Every fifth sentence is for the test, whatever the seed. No setting was chosen on those. */
function onPolarity(name: string): Experiment {
  const prepare = (folder: string): string[] => {
    for (const part of ["train", "test"]) {
      mkdirSync(join(folder, part));
      for (const file of ["rt-polarity.neg", "rt-polarity.pos"]) {
        const text = readFileSync(publicData("text", "rt-polarity", file), "latin1");
        const lines = text.trimEnd().split("\n");
        const own = lines.filter((_, place) => (place % 5 === 4) === (part === "test"));
        writeFileSync(join(folder, part, file), `${own.join("\n")}\n`, "latin1");
      }
    }
    const data = { path: join(folder, "train"), test: { path: join(folder, "test") } };
    return [packagePath("configs", "public", name), "--set", `data=${JSON.stringify(data)}`];
  };
  return { name, group: "text", seeds: 3, prepare };
}

function withoutConfig({ file, target }: (typeof PUBLIC_TABLES)[number]): Experiment {
  const flags = ["--target", target, "--set", "data.split.test=0.2"];
  const prepare = (): string[] => [publicData("tabular", file), ...flags];
  return { name: file, group: "tables", seeds: 5, prepare };
}

export const EXPERIMENTS: readonly Experiment[] = [
  reference("tables", "churn.yaml", 5),
  ...PUBLIC_TABLES.map(withoutConfig),
  reference("images", "mnist-mlp.yaml", 1),
  reference("images", "mnist-lenet.yaml", 1),
  example("images", "mnist-cnn.yaml", 1),
  example("images", "flowers.yaml", 3),
  reference("transfer", "flowers-transfer.yaml", 3),
  example("transfer", "flowers-fine-tune.yaml", 1),
  unpacked("sequences", "control-lstm.yaml", "synthetic_control_per_file.tar.gz"),
  unpacked("sequences", "control-conv.yaml", "synthetic_control_per_file.tar.gz"),
  onLongTables("series-lstm.yaml"),
  example("sequences", "japanese-vowels.yaml", 3),
  unpacked("sequences", "physionet.yaml", "physionet2012-set-a.tar.gz"),
  example("sequences", "melbourne.yaml", 3),
  onPolarity("polarity-cnn.yaml"),
  onPolarity("polarity-lstm.yaml"),
  unpacked("text", "bbc-doc2vec.yaml", "bbc.tar.gz"),
];
