#!/usr/bin/env bash
# Runs clang-tidy on every C++ file that the build compiles, tests included.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/configure-sanitized.sh
node -p 'const commands = require("./build/sanitized/compile_commands.json");
  [...new Set(commands.map(({ file }) => file))].join("\n")' |
  tr '\n' '\0' |
  xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" \
    clang-tidy -p build/sanitized --quiet --warnings-as-errors='*' 2>&1 |
  sed '/^[0-9]* warnings generated\.$/d' # a count of what it ignored in system headers
