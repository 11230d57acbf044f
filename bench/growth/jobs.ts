import { measureCommand } from "../lathe.js";
import { copyRuns } from "./inputs.js";

export interface Job {
  /** What there is ten times as much of. */
  readonly grows: string;
  /** Later jobs use the files of earlier ones. */
  readonly command: string;
  /** It holds none of what grows. */
  readonly streams?: boolean;
  prepare?(folder: string): void;
}

/** `times` is the multiple of the usual input. */
export function jobsAt(times: number): Job[] {
  const rows = "rows";
  return [
    { grows: rows, command: "train table.json" },
    { grows: rows, command: "check table.json" },
    { grows: rows, command: "init project --from customers.csv --target left" },
    { grows: rows, command: "profile table.json" },
    { grows: rows, command: "tune search.json --parallel 1" },
    { grows: rows, command: "evaluate table.zip customers.csv" },
    { grows: rows, command: "predict table.zip customers.csv --out out.csv", streams: true },
    { grows: rows, command: "analyze customers.csv --target left" },
    { grows: rows, command: "transform etl.json --out out.csv", streams: true },
    { grows: rows, command: "transform sorted.json --out out.csv" },
    { grows: rows, command: "cluster points.csv --clusters 5" },
    { grows: "images", command: "train images.json" },
    { grows: "images", command: "predict images.zip images.idx --out out.csv", streams: true },
    { grows: "series", command: "train series.json" },
    { grows: "series", command: "predict series.zip series.csv --out out.csv" },
    { grows: "series", command: "train forecast.json" },
    { grows: "texts", command: "train text.json" },
    { grows: "texts", command: "predict text.zip notes.csv --out out.csv", streams: true },
    { grows: "texts", command: "train word2vec.json" },
    { grows: "words", command: "vectors nearest vectors.txt w7" },
    { grows: "words", command: "vectors export vectors.txt --out vectors.bin" },
    {
      grows: "tokens",
      command: `generate language.zip --length ${2000 * times}`,
      streams: true,
      prepare: (folder) => measureCommand(["train", "language.json"], folder),
    },
    { grows: "weights", command: "train wide.json" },
    { grows: "weights", command: "inspect wide.zip" },
    { grows: "weights", command: "export wide.zip --format onnx --network-only --out wide.onnx" },
    { grows: "weights", command: "import wide.onnx --out imported.zip" },
    { grows: "steps", command: "train policy.json" },
    { grows: "episodes", command: `evaluate policy.zip --episodes ${50 * times}`, streams: true },
    {
      grows: "runs",
      command: "runs --runs runs",
      prepare: (folder) => copyRuns(folder, 100 * times),
    },
  ];
}
