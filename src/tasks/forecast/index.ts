import type { Model } from "../model.js";
import type { Trainer } from "../plan.js";
import type { Task } from "../task.js";
import { FORECAST, forecastOptions } from "./task-options.js";

export const forecast: Task = {
  name: FORECAST,
  description: "Predicts the next steps of one or several series from a window of their past.",
  options: forecastOptions,
  async open(saved, settings): Promise<Model> {
    const { openForecaster } = await import("./model.js");
    return openForecaster(saved, settings);
  },
  async loadTrainer(kind): Promise<Trainer> {
    const { forecastTrainer } = await import("./trainer.js");
    return forecastTrainer(forecast, kind);
  },
};
