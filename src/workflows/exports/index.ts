import { Registry } from "../../support/registry.js";
import { encoderFormat } from "./encoder.js";
import type { ExportFormat } from "./format.js";
import { vocabularyFormat } from "./vocabulary.js";

export const exportFormats = new Registry<ExportFormat>("export format", [
  encoderFormat,
  vocabularyFormat,
]);
