import { readPipelineFile } from "../config/pipeline-file.js";
import { type ConfigRequest, isConfigFile, readConfig, readDataFlags } from "../config/request.js";
import { DataLog, type DataLogOptions } from "../data/log.js";
import { kindOfConfig } from "../tasks/kinds/index.js";
import type { DataLoader, Preview } from "../tasks/kinds/kind.js";
import type { SharedOptions } from "../tasks/kinds/options.js";
import { asPartOf, planContext, readExperiment, type Streams } from "./experiment.js";

export type Previewer = NonNullable<DataLoader["preview"]>;

interface MadePreview extends Preview {
  /** All that the data is read from. */
  readonly files: readonly string[];
  readonly log: DataLog;
}

/** Undefined unless the request is for data that is looked at rather than read. */
export async function previewerFor(request: ConfigRequest): Promise<Previewer | undefined> {
  const { source, data } = request;
  const isConfig = isConfigFile(source);
  if (isConfig ? (await readPipelineFile(source)) !== undefined : data !== undefined) {
    return undefined;
  }
  const config = isConfig ? await readConfig(request) : readDataFlags(request);
  return (await (await kindOfConfig(config)).importLoader()).preview;
}

export async function makePreview(
  previewer: Previewer,
  request: ConfigRequest & Streams & Pick<DataLogOptions, "onBadRow">,
): Promise<MadePreview> {
  const experiment = await readExperiment(request);
  const options = experiment.config as typeof experiment.config & SharedOptions;
  const log = new DataLog({ onBadRow: request.onBadRow ?? options.data.onBadRow });
  const files: string[] = [];
  const context = planContext(experiment, request, files);
  const preview = await asPartOf(experiment, () => previewer(options, context, log));
  return { ...preview, files: [...files, ...(preview.files ?? [])], log };
}
