// A project whose config spells out what `lathe train DATA --target COLUMN` would choose.

import { isAbsolute, relative, sep } from "node:path";
import { printConfig } from "../../config/print.js";
import { type ConfigRequest, isConfigRequest } from "../../config/request.js";
import { withoutDefaults } from "../../config/without-defaults.js";
import { inputsOptions } from "../../data/inputs/options.js";
import { normalizers } from "../../data/normalizers/index.js";
import { transforms } from "../../data/transforms/index.js";
import { prepareExperiment, readExperiment } from "../../experiment/experiment.js";
import { configLayers } from "../../nn/config-layers.js";
import { UserError, type Warning } from "../../support/errors.js";
import { isMapping } from "../../support/json.js";
import type { Choice } from "../../support/registry.js";
import { table } from "../../tasks/table/index.js";
import { type TrainingOptions, trainingOptions } from "../../training/options.js";

export type DataRequest = Pick<ConfigRequest, "source" | "target" | "task" | "preset">;

interface Description {
  readonly config: string;
  readonly readme: string;
  readonly warnings: readonly Warning[];
}

/** The keys of a table's resolved config that the project's is made of. */
interface Resolved {
  readonly data: { readonly split: { readonly validation: number } };
  readonly target: unknown;
  readonly task: string;
  readonly transforms: readonly Choice[];
  readonly inputs?: unknown;
  readonly normalizer?: Choice;
  readonly network: { readonly layers: readonly Choice[] };
  readonly training: TrainingOptions;
}

const README = `# A model of your table

\`experiment.yaml\` holds what Lathe chose for the data. Change any of it, or delete a key to have it
chosen again. The data stays where it was: to train elsewhere, such as in CI, copy it into this
folder and correct \`data.path\`. For a gate, add \`data.split.test\` and limits under \`require\`.
`;

export async function describeData(request: DataRequest, directory: string): Promise<Description> {
  const { source } = request;
  if (source === "-" || (await isConfigRequest(request))) {
    throw notATable(source);
  }
  const experiment = await readExperiment(request);
  if (experiment.kind !== table) {
    throw notATable(source);
  }
  const { config, summary } = await prepareExperiment(experiment, {});
  const path = isAbsolute(source) ? source : relative(directory, source).replaceAll(sep, "/");
  const sections = sectionsOf(config as unknown as Resolved, path);
  return { config: sections.join("\n"), readme: README, warnings: summary.warnings };
}

function notATable(file: string): UserError {
  return new UserError({
    code: "not-a-table",
    at: { file },
    message: "--from takes a file that holds a table, which the project can read again",
    hint: "Give a data file such as customers.csv, or start from a --template.",
  });
}

function section(comment: string, keys: Readonly<Record<string, unknown>>): string {
  return `${comment.replace(/^/gm, "# ")}\n${printConfig(keys)}`;
}

function sectionsOf(config: Resolved, path: string): string[] {
  const { target, task, inputs, normalizer } = config;
  const steps = config.transforms.map((step) => withoutDefaults(transforms.choice(), step));
  const layers = config.network.layers.map((layer) =>
    withoutDefaults(configLayers.choice(), layer),
  );
  const columnSteps = section("What is done to each row. Other gaps become the training median.", {
    transforms: steps,
  });
  return [
    section(
      "Training watches the validation rows. Add `test: 0.2` to hold rows out for a final report.",
      { data: { path, split: { validation: config.data.split.validation } } },
    ),
    section("What to predict. Every other column's type is inferred; `schema` can declare it.", {
      target,
      task,
    }),
    ...(steps.length > 0 ? [columnSteps] : []),
    inputs === undefined
      ? section("Numbers are centred and scaled, and outliers are bent in.", {
          normalizer: withoutDefaults(normalizers.choice(), normalizer),
        })
      : section("Numbers are scaled, with outliers bent in. Categories enter as indices.", {
          inputs: withoutDefaults(inputsOptions, inputs),
        }),
    section(
      "An embedding or piecewiseLinear layer turns each column into a learned vector.\nThe members of an ensemble share the layers after it, and their answers are averaged.",
      { network: { layers } },
    ),
    section("The rate falls over the whole run. Early stopping keeps the best epoch's weights.", {
      training: shortTraining(config.training),
    }),
  ];
}

/** The defaults of `epochs` and `batchSize` follow from the data, so those two always stay. */
function shortTraining(training: TrainingOptions): Record<string, unknown> {
  const short = withoutDefaults(trainingOptions, training);
  const { epochs, batchSize } = training;
  return { epochs, batchSize, ...(isMapping(short) && short) };
}
