// Preloaded into the command. FAULT holds JSON with any of:
//   killAt   SIGKILL at this change to a file, counted from 1; a write gets halfway first
//   log      a file in which to list those changes
//   full     a pattern for the paths whose writes fail with ENOSPC
//   denied   a pattern for the paths that cannot be made, since root may write anywhere
//   memory   the bytes that the container allows
const fs = require("node:fs");

const { killAt, log, full, denied, memory } = JSON.parse(process.env.FAULT);
const { open } = fs.promises;
const { appendFileSync } = fs;
let changes = 0;

function noteChange(name, path) {
  changes += 1;
  if (log) {
    appendFileSync(log, `${name} ${path}\n`);
  }
  if (changes === killAt) {
    process.kill(process.pid, "SIGKILL");
  }
}

function failIf(pattern, path, code, syscall) {
  if (pattern && new RegExp(pattern).test(path)) {
    throw Object.assign(new Error(`${code}: ${path}`), { code, syscall });
  }
}

fs.promises.open = async (path, flags, mode) => {
  if (flags !== "wx") {
    return open(path, flags, mode);
  }
  failIf(denied, path, "EACCES", "open");
  const handle = await open(path, flags, mode);
  const writeFile = handle.writeFile.bind(handle);
  handle.writeFile = async (data) => {
    const bytes = Buffer.from(data);
    const half = Math.floor(bytes.length / 2);
    await writeFile(bytes.subarray(0, half));
    noteChange("write", path);
    failIf(full, path, "ENOSPC", "write");
    await writeFile(bytes.subarray(half));
  };
  return handle;
};

for (const name of ["rename", "rm"]) {
  const change = fs.promises[name];
  fs.promises[name] = (path, ...rest) => {
    noteChange(name, path);
    return change(path, ...rest);
  };
}

fs.appendFileSync = (path, data) => {
  failIf(full, path, "ENOSPC", "write");
  appendFileSync(path, data);
};

if (memory) {
  process.constrainedMemory = () => memory;
}
