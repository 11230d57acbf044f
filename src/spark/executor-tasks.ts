import type { ExecutorTask } from "./executor-task.js";

/** By name, all that an executor can be asked to run. Each is loaded when it is first asked for. */
export const executorTasks: Readonly<Record<string, () => Promise<ExecutorTask<never>>>> = {
  packFiles: async () => (await import("./training-data/pack-files.js")).packFiles,
  packPictures: async () => (await import("./training-data/pictures.js")).packPictures,
  "rows.header": async () => (await import("./rows/tasks.js")).headerTask,
  "rows.parse": async () => (await import("./rows/tasks.js")).parseTask,
  "averaging.train": async () => (await import("./train/averaging-tasks.js")).trainShard,
  "averaging.mean": async () => (await import("./train/averaging-tasks.js")).averageStates,
};
