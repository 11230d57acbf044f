// Preloaded into the measured process. It writes its peak memory and processor time to descriptor 3.
const { readFileSync, writeSync } = require("node:fs");

// On Linux, maxRSS starts at the size of the parent process.
function peakKibibytes() {
  if (process.platform === "linux") {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]);
  }
  return process.resourceUsage().maxRSS;
}

process.on("exit", () => {
  const { user, system } = process.cpuUsage();
  const costs = { peakBytes: peakKibibytes() * 1024, processorSeconds: (user + system) / 1e6 };
  writeSync(3, JSON.stringify(costs));
});
