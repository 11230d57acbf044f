export type { Cluster, ClusteredDocument, ClusterResult } from "./cluster/result.js";
export type * from "./data/analysis/types.js";
export type { IntakeColumn } from "./data/intake.js";
export type { ReadListeners, ReadProgress } from "./data/progress.js";
export type { DType } from "./engine/dtype.js";
export type { Dim } from "./graph/dims.js";
export type { Shape } from "./graph/shape.js";
export { ShapeError } from "./graph/shape.js";
export type { Tensor } from "./graph/tensor.js";
export type { Feeds, GraphValue } from "./graphs/feeds.js";
export type { FitOptions, FitResult } from "./graphs/fit.js";
export { Graph, type GraphOptions } from "./graphs/graph.js";
export type { VariableRole } from "./graphs/members.js";
export * as ops from "./graphs/ops.js";
export * from "./ndarray/files/index.js";
export type { Index } from "./ndarray/indices.js";
export type { Order } from "./ndarray/layout.js";
export * as nd from "./ndarray/nd.js";
export { NDArray } from "./ndarray/ndarray.js";
export type { ArrayOperand } from "./ndarray/operands.js";
export { type PairMember, type PairOrder, PairSet, SortedPairSet } from "./ndarray/pairs.js";
export type { Scalar } from "./ndarray/values.js";
export {
  type NearestQuery,
  type Neighbour,
  nearestWords,
  solveAnalogy,
  wordSimilarity,
} from "./nlp/neighbours.js";
export { type OpenVectorsOptions, openVectors } from "./nlp/vector-files/open.js";
export type { OpenedVectors } from "./nlp/vector-files/plain.js";
export { WordVectors } from "./nlp/word-vectors.js";
export * as losses from "./nn/losses/functions.js";
export type * from "./plugins/api.js";
export type { Prediction } from "./serve/inference/outputs.js";
export { type Row, RowError } from "./serve/inference/rows.js";
export type { LoadOptions, ModelDescription } from "./serve/inference/served-model.js";
export {
  ConfigError,
  type ConfigPath,
  type Cure,
  type Diagnosis,
  DivergenceError,
  LatheError,
  type Place,
  type SourceCell,
  UserError,
  type Warning,
} from "./support/errors.js";
export type * from "./tasks/sequences/live-types.js";
export type {
  CheckpointRecord,
  EpochRecord,
  StopReason,
  TrainingControl,
  TrainingListeners,
  TrainingProgress,
} from "./training/progress.js";
export { type AnalyzeRequest, type AnalyzeResult, analyze } from "./workflows/analyze.js";
export { check } from "./workflows/check.js";
export {
  type CheckPipelineRequest,
  type CheckPipelineResult,
  checkPipeline,
} from "./workflows/check-pipeline.js";
export { type ClusterRequest, cluster } from "./workflows/cluster/cluster.js";
export {
  type ClusterServer,
  type ServeClustersRequest,
  serveClusters,
} from "./workflows/cluster/serve.js";
export { type DoctorResult, doctor } from "./workflows/doctor.js";
export { evaluate } from "./workflows/evaluate.js";
export { type ExportRequest, type ExportResult, exportModel } from "./workflows/export.js";
export { type GenerateRequest, type GenerateResult, generate } from "./workflows/generate.js";
export {
  type ForeignSummary,
  type ImportRequest,
  type ImportResult,
  type InspectForeignRequest,
  importModel,
  inspectForeign,
} from "./workflows/import.js";
export { type InitRequest, type InitResult, init } from "./workflows/init.js";
export { inspect } from "./workflows/inspect.js";
export { type LoadedModel, loadModel, type RowPredictions } from "./workflows/load-model.js";
export { type OpenSeriesRequest, openSeries } from "./workflows/open-series.js";
export { predict } from "./workflows/predict.js";
export { type ProfileRequest, type ProfileResult, profile } from "./workflows/profile.js";
export { configSchema, type SchemaRequest } from "./workflows/schema.js";
export {
  type RunningServer,
  type ServeRequest,
  type ServeResult,
  serve,
} from "./workflows/serve.js";
export { train } from "./workflows/train.js";
export { type FineTuning, type Frozen, type LayerSpec, Transfer } from "./workflows/transfer.js";
export { type TransformRequest, type TransformResult, transform } from "./workflows/transform.js";
export {
  type SearchState,
  type Trial,
  type TuneRequest,
  type TuneResult,
  tune,
} from "./workflows/tune.js";
export type * from "./workflows/types.js";
export {
  type EvaluateVectorsRequest,
  type EvaluateVectorsResult,
  evaluateVectors,
} from "./workflows/vectors/evaluate.js";
export {
  type ExportVectorsRequest,
  type ExportVectorsResult,
  exportVectors,
} from "./workflows/vectors/export.js";
export {
  type PlotVectorsRequest,
  type PlotVectorsResult,
  plotVectors,
} from "./workflows/vectors/plot.js";
export {
  type GetFromZooRequest,
  type GetFromZooResult,
  getFromZoo,
  listZoo,
  type ZooList,
} from "./workflows/zoo.js";
