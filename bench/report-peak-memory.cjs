// Preloaded into the measured process. It writes its peak resident memory, in KiB, to descriptor 3.
const { readFileSync, writeSync } = require("node:fs");

// On Linux, maxRSS starts at the size of the parent process.
function peakKibibytes() {
  if (process.platform === "linux") {
    return /VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1];
  }
  return String(process.resourceUsage().maxRSS);
}

process.on("exit", () => writeSync(3, peakKibibytes()));
