import { RETURN_METRICS } from "../../metrics/returns.js";
import type { SavedModel } from "../../model/zip.js";
import { UserError } from "../../support/errors.js";
import type { EngineSettings, Model } from "../task.js";
import { policyOutline } from "./outline.js";
import { readPolicy } from "./stored.js";

export async function openPolicy(saved: SavedModel, _settings: EngineSettings): Promise<Model> {
  const refuse = (): never => {
    const message = "a policy takes no rows";
    throw new UserError({ code: "bad-usage", message, hint: "Serve it, and send tensors." });
  };
  const outline = policyOutline(readPolicy(saved).spaces);
  return { outline, metricNames: RETURN_METRICS, predict: refuse, evaluate: refuse };
}
