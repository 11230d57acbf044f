import type { DataLog } from "../../data/log.js";
import type { OutputColumn } from "../../data/writers/index.js";
import { BOX_METRICS } from "../../metrics/detection.js";
import { damagedModel } from "../../model/damage.js";
import type { SavedModel } from "../../model/zip.js";
import { nothingToScore, openPredictor } from "../kinds/running.js";
import type { DataSource, IllustratedEvaluation, Model, Predictions } from "../model.js";
import type { EngineSettings } from "../task.js";
import { Detector, EDGES, type Finding, outlineOf, Scoring } from "./detector.js";
import { Drawings } from "./drawings.js";
import { openPipeline } from "./pipeline.js";
import { BOXES } from "./stored.js";

interface RowForm extends Pick<Predictions, "names" | "textOutputs"> {
  columnsOf(findings: readonly Finding[]): OutputColumn[];
}

/** A picture without a box keeps one row, with empty cells. */
const ROW_PER_BOX: RowForm = {
  names: ["prediction", "score", ...EDGES],
  textOutputs: ["prediction"],
  columnsOf(findings) {
    const rows = findings.flatMap(({ scene: { path }, boxes }) =>
      (boxes.length > 0 ? boxes : [undefined]).map((box) => ({ path, box })),
    );
    return [
      rows.map(({ path }) => path),
      rows.map(({ box }) => box?.label ?? ""),
      Float32Array.from(rows, ({ box }) => box?.score ?? Number.NaN),
      ...EDGES.map((edge) => Float64Array.from(rows, ({ box }) => box?.[edge] ?? Number.NaN)),
    ];
  },
};

/** Rows in memory get one answer each. */
const ROW_PER_PICTURE: RowForm = {
  names: [BOXES],
  textOutputs: [BOXES],
  columnsOf: (findings) => [
    findings.map(({ scene }) => scene.path),
    findings.map(({ boxes }) => JSON.stringify(boxes)),
  ],
};

export function openDetectionModel(saved: SavedModel, settings: EngineSettings): Model {
  const pipeline = openPipeline(saved.pipeline, saved.file);
  const predictor = openPredictor(saved, pipeline, settings);
  const { classes } = pipeline.stored;
  if (predictor.outputs[BOXES]?.shape[1] !== EDGES.length + classes.length) {
    throw damagedModel(saved.file, "its graph does not fit its pipeline");
  }
  const detector = new Detector(predictor, pipeline);
  return {
    outline: outlineOf(pipeline),
    intake: pipeline.intake,
    batchSize: pipeline.batchSize,
    metricNames: BOX_METRICS,
    predict: (source, keep, log) => predict(detector, source, keep, log),
    predictDrawing: (folder) => (source, keep, log) => {
      const drawings = new Drawings(folder, classes, [source.path, ...(source.morePaths ?? [])]);
      return predict(detector, source, keep, log, drawings);
    },

    async evaluate(source, log, { keep } = {}): Promise<IllustratedEvaluation> {
      const { batches, file } = await pipeline.read(source, { target: true, keep }, log);
      const scoring = new Scoring(detector);
      for await (const batch of batches) {
        scoring.add(batch, log);
      }
      const evaluation = scoring.result();
      if (evaluation.rows === 0) {
        throw nothingToScore(file, log);
      }
      return { ...evaluation, scorecard: scoring.scorecard() };
    },
  };
}

async function predict(
  detector: Detector,
  source: DataSource,
  keep: readonly string[],
  log: DataLog,
  drawings?: Drawings,
): Promise<Predictions> {
  const { pipeline } = detector;
  const stream = await pipeline.read(source, { target: false, keep }, log);
  const { columnsOf, ...form } = source.rows === undefined ? ROW_PER_BOX : ROW_PER_PICTURE;
  let answered = 0;
  async function* batches(): Predictions["batches"] {
    for await (const batch of stream.batches) {
      const findings = [...detector.find(batch, log)];
      answered += findings.length;
      for (const finding of findings) {
        await drawings?.add(finding);
      }
      const columns = columnsOf(findings);
      yield { rows: columns[0]?.length ?? 0, columns };
    }
  }
  return {
    ...form,
    leading: pipeline.leadingColumns,
    batches: batches(),
    get rowsRead(): number {
      return answered + log.rejected;
    },
    close: stream.close,
  };
}
