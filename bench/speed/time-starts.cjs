// Prints the fewest milliseconds that Node took to run with the given arguments. It is a process
// of its own since a large parent is slow to fork, which would flatter a ratio of start-up times.
const { execFileSync } = require("node:child_process");

const STARTS = 5;

const times = Array.from({ length: STARTS }, () => {
  const started = performance.now();
  execFileSync(process.execPath, process.argv.slice(2));
  return performance.now() - started;
});
process.stdout.write(String(Math.min(...times)));
