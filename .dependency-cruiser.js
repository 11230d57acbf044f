// The folders of src/, lowest first. Each imports only from itself and those before it.
const FOLDERS = [
  "support",
  "engine",
  "graph",
  "ops",
  "compiler",
  "ndarray",
  "nn",
  "data",
  "decisions",
  "metrics",
  "model",
  "training",
  "graphs",
  "plugins",
  "profiling",
  "interop",
  "zoo",
  "nlp",
  "rl",
  "tasks",
  "cluster",
  "config",
  "experiment",
  "runs",
  "search",
  "spark",
  "reports",
  "serve",
  "workflows",
  "ui",
  "dashboard",
  "commands",
];

const folderOrder = FOLDERS.map((folder, index) => ({
  name: `${folder}-imports-only-lower-folders`,
  severity: "error",
  from: { path: `^src/${folder}/` },
  to: { path: "^src/", pathNot: `^src/(${FOLDERS.slice(0, index + 1).join("|")})/` },
}));

export default {
  forbidden: [
    ...folderOrder,
    {
      name: "folder-has-a-place-in-the-order",
      severity: "error",
      from: {},
      to: { path: "^src/[^/]+/", pathNot: `^src/(${FOLDERS.join("|")})/` },
    },
    {
      name: "library-has-no-terminal-code",
      severity: "error",
      from: { path: "^src/index\\.ts$" },
      to: { path: "^src/(ui|commands)/" },
    },
    {
      name: "no-cycles-at-run-time",
      severity: "error",
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } },
    },
    { name: "imports-resolve", severity: "error", from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: {
      exportsFields: ["exports"],
      conditionNames: ["import", "require", "node", "default"],
    },
  },
};
