// The state that a server's routes share: the model in use, its queue and its metrics.

import type { Warning } from "../support/errors.js";
import { type LoadOptions, ServedModel } from "./inference/served-model.js";
import { ServerMetrics } from "./metrics.js";
import { RequestQueue } from "./queue.js";

export interface ServiceSettings extends LoadOptions {
  readonly file: string;
  readonly name: string;
  readonly maxQueue: number;
  /** In bytes. */
  readonly maxBody: number;
  /** Told of the first warning of each code about callers' data. */
  readonly onWarning?: ((warning: Warning) => void) | undefined;
}

export class Service {
  readonly queue: RequestQueue;
  readonly metrics: ServerMetrics;
  readonly #warned = new Set<string>();
  #model: ServedModel;
  #lastReload: Promise<unknown> = Promise.resolve();

  static async start(settings: ServiceSettings): Promise<Service> {
    return new Service(settings, await ServedModel.open(settings.file, settings));
  }

  private constructor(
    readonly settings: ServiceSettings,
    model: ServedModel,
  ) {
    this.#model = model;
    this.queue = new RequestQueue(settings.maxQueue, {
      onBatch: (rows, warnings) => this.#noteBatch(rows, warnings),
    });
    this.metrics = new ServerMetrics({
      queueLength: () => this.queue.length,
      model: () => this.#model.description,
    });
  }

  /** A request takes this once, and keeps it whatever is loaded meanwhile. */
  get model(): ServedModel {
    return this.#model;
  }

  /** If it rejects, the model is as it was. Reloads run in turn, so the newest file wins. */
  reload(): Promise<ServedModel> {
    const loading = this.#lastReload.then(() => this.#load());
    this.#lastReload = loading.catch(() => {});
    return loading;
  }

  async #load(): Promise<ServedModel> {
    try {
      this.#model = await ServedModel.open(this.settings.file, this.settings);
    } catch (error) {
      this.metrics.countReload("failed");
      throw error;
    }
    this.metrics.countReload("loaded");
    this.#warned.clear();
    return this.#model;
  }

  #noteBatch(rows: number, warnings: readonly Warning[]): void {
    this.metrics.countBatch(rows, warnings);
    for (const warning of warnings) {
      if (!this.#warned.has(warning.code)) {
        this.#warned.add(warning.code);
        this.settings.onWarning?.(warning);
      }
    }
  }
}
