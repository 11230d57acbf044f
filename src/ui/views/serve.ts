import type { ServeResult } from "../../workflows/serve.js";
import { type Report, text, toned } from "../report.js";

export function view({ url, name, task }: ServeResult): Report {
  const next = "Open it to try the model, or POST rows to /predict. Ctrl-C stops.";
  return [{ blocks: [text(`Serving ${name} (${task}) at ${url}`, toned("muted", next))] }];
}
