interface Template {
  /** Also the name of its folder in templates/, which holds its config and its README. */
  readonly name: string;
  /** Files and folders of datasets/ that go into the project's data/ folder. */
  readonly datasets: readonly string[];
  /** Its task has no metric, so it has no limits and writes no reports. */
  readonly hasNoGate?: boolean;
  /** The command that runs its config, if that is not `train`. Such a project has no gate. */
  readonly command?: "cluster";
}

export const TEMPLATES: readonly Template[] = [
  { name: "classification", datasets: ["penguins.csv"] },
  { name: "regression", datasets: ["penguins.csv"] },
  { name: "multi-target", datasets: ["penguins.csv"] },
  { name: "multi-label", datasets: ["faults.csv"] },
  { name: "images", datasets: ["shapes"] },
  { name: "transfer", datasets: ["shapes", "outlines.zip"] },
  { name: "detection", datasets: ["scenes"] },
  { name: "anomaly-detection", datasets: ["penguins.csv"] },
  { name: "series-classification", datasets: ["signals.csv"] },
  { name: "step-labelling", datasets: ["pumps.csv"] },
  { name: "forecast", datasets: ["weather.csv"] },
  { name: "text-classification", datasets: ["tickets.csv"] },
  { name: "language-model", datasets: ["sentences.txt"] },
  { name: "word-vectors", datasets: ["sentences.txt"], hasNoGate: true },
  { name: "sequence-autoencoder", datasets: ["codes.csv"] },
  { name: "reinforcement", datasets: [] },
  { name: "clustering", datasets: ["notes.csv"], command: "cluster" },
];

export const TEMPLATE_NAMES = TEMPLATES.map(({ name }) => name);

export function commandOf(template: string | null): "train" | "cluster" {
  return TEMPLATES.find(({ name }) => name === template)?.command ?? "train";
}

export const DEFAULT_TEMPLATE = "classification";
