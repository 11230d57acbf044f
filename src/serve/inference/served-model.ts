// One model zip, open for callers.

import type { IntakeColumn } from "../../data/intake.js";
import { requireGraph } from "../../model/zip.js";
import { UserError } from "../../support/errors.js";
import { type OpenedModel, openModel } from "../../tasks/index.js";
import type { ModelOutline } from "../../tasks/model.js";
import type { EngineSettings } from "../../tasks/task.js";
import { BareGraph, type ServedGraph } from "./bare-graph.js";
import { serveImported } from "./imported-graph.js";
import { Scorer } from "./scorer.js";

export interface LoadOptions extends EngineSettings {
  /** The files of the model's plugins. */
  readonly plugin?: readonly string[] | undefined;
}

export interface ModelDescription extends Pick<ModelOutline, "target" | "classes"> {
  readonly task: string;
  readonly weightsSha256: string;
  /** What each row holds. Empty for a model that takes only tensors. */
  readonly columns: readonly IntakeColumn[];
  readonly rowsAreSteps: boolean;
}

export class ServedModel {
  readonly description: ModelDescription;
  readonly #scorer: Scorer | undefined;
  #graph: ServedGraph | undefined;

  static async open(file: string, options: LoadOptions): Promise<ServedModel> {
    const { threads, plugin: plugins = [] } = options;
    return new ServedModel(await openModel(file, { threads, plugins }), { threads });
  }

  private constructor(
    private readonly opened: OpenedModel,
    private readonly settings: EngineSettings,
  ) {
    const { saved, task, model } = opened;
    const { intake, outline } = model;
    this.#scorer = intake && new Scorer(model, intake);
    this.description = {
      task: task.name,
      target: outline.target,
      classes: outline.classes,
      weightsSha256: saved.weightsSha256,
      columns: intake?.columns ?? [],
      rowsAreSteps: intake?.rowsAreSteps ?? false,
    };
  }

  get takesRows(): boolean {
    return this.#scorer !== undefined;
  }

  get scorer(): Scorer {
    if (this.#scorer === undefined) {
      throw new UserError({
        code: "no-pipeline",
        message: "this model has no pipeline, so it cannot take rows",
        hint: "Serve it, and send tensors to /v2/models/NAME/infer.",
      });
    }
    return this.#scorer;
  }

  /** Compiled when it is first asked for. */
  get graph(): ServedGraph {
    const { saved, model } = this.opened;
    requireGraph(saved);
    this.#graph ??= model.tensors
      ? serveImported(model.tensors)
      : new BareGraph(saved, { ...this.settings, batchSize: model.batchSize });
    return this.#graph;
  }
}
