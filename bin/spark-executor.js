// What a Spark executor runs: the command's own bundle, serving tasks.
require("../dist/cli/launch.cjs").loadBundle().serveSparkTasks(process.argv.slice(2));
