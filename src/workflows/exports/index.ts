import { Registry } from "../../support/registry.js";
import { dotFormat, mermaidFormat } from "./diagrams.js";
import { encoderFormat } from "./encoder.js";
import type { ExportFormat } from "./format.js";
import { onnxFormat } from "./onnx/index.js";
import { runnerFormat } from "./runner/index.js";
import { safetensorsFormat } from "./safetensors.js";
import { vocabularyFormat } from "./vocabulary.js";

export const exportFormats = new Registry<ExportFormat>("export format", [
  encoderFormat,
  vocabularyFormat,
  onnxFormat,
  runnerFormat,
  safetensorsFormat,
  mermaidFormat,
  dotFormat,
]);
