import type * as z from "zod";
import type { SavedModel } from "../model/zip.js";
import type { Definition } from "../support/registry.js";
import type { DataKind } from "./kinds/kind.js";
import type { Model } from "./model.js";
import type { Trainer } from "./plan.js";

/**
 * What a model is for. Workflows reach all that differs between tasks through this interface.
 * `predict` imports every task, so a task's file imports nothing that only training needs.
 */
export interface Task extends Definition {
  /** The config keys that belong to this task alone. */
  readonly options: z.ZodObject;
  /** It learns from the inputs alone. */
  readonly needsNoTarget?: boolean;
  /** It makes its own examples, so its trainer is the same for every kind of data. */
  readonly readsNoData?: boolean;
  /** It has a training loop of its own, whose steps cannot be taken on a cluster. */
  readonly trainsOnOneMachine?: boolean;
  open(saved: SavedModel, settings: EngineSettings): Promise<Model>;
  /** For a task whose vectors come from no graph: what `predict --layer` runs. */
  openLayer?(saved: SavedModel, layer: string, settings: EngineSettings): Promise<Predicting>;
  /** What `predict --nearest` runs. */
  openNearest?(saved: SavedModel, count: number, settings: EngineSettings): Promise<Predicting>;
  loadTrainer(kind: DataKind): Promise<Trainer>;
}

type Predicting = Pick<Model, "predict">;

/** Settings that change how fast a result comes, never the result. */
export interface EngineSettings {
  readonly threads?: number | undefined;
}
