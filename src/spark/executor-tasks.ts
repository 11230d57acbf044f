import type { ExecutorTask } from "./executor-task.js";

/** By name, all that an executor can be asked to run. Each is loaded when it is first asked for. */
export const executorTasks: Readonly<Record<string, () => Promise<ExecutorTask<never>>>> = {
  analyze: async () => (await import("./analyze.js")).analysisRoutine,
  evaluate: async () => (await import("./evaluate.js")).evaluateTask,
  "train.chooseRows": async () => (await import("./training-data/remote-rows.js")).chooseRows,
  "train.encode": async () => (await import("./training-data/table-tasks.js")).encodeTask,
  "train.fit": async () => (await import("./training-data/table-tasks.js")).fitRoutine,
  "train.settle": async () => (await import("./training-data/table-tasks.js")).settleRoutine,
  packFiles: async () => (await import("./training-data/pack-files.js")).packFiles,
  packPictures: async () => (await import("./training-data/pictures.js")).packPictures,
  "prepare.reorder": async () => (await import("./prepare/shuffle-tasks.js")).reorderTask,
  "prepare.reports": async () => (await import("./prepare/tasks.js")).reportsTask,
  "prepare.route": async () => (await import("./prepare/shuffle-tasks.js")).routeTask,
  "prepare.routeBack": async () => (await import("./prepare/shuffle-tasks.js")).routeBackTask,
  "prepare.rows": async () => (await import("./prepare/tasks.js")).rowsTask,
  "prepare.screen": async () => (await import("./prepare/shuffle-tasks.js")).screenTask,
  "prepare.step": async () => (await import("./prepare/tasks.js")).stepTask,
  "prepare.survey": async () => (await import("./prepare/tasks.js")).surveyTask,
  "rows.header": async () => (await import("./rows/tasks.js")).headerTask,
  "rows.parse": async () => (await import("./rows/tasks.js")).parseTask,
  "sharing.train": async () => (await import("./sharing/worker.js")).shareGradients,
  "averaging.train": async () => (await import("./train/averaging-tasks.js")).trainShard,
  "averaging.mean": async () => (await import("./train/averaging-tasks.js")).averageStates,
  "tune.data": async () => (await import("./tuning/tasks.js")).trialDataTask,
  "tune.trial": async () => (await import("./tuning/tasks.js")).trialTask,
};
