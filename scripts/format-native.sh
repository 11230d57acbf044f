#!/usr/bin/env bash
# Runs clang-format, with the given arguments, on every C++ file.
set -euo pipefail
cd "$(dirname "$0")/.."

find native bench \( -name '*.cpp' -o -name '*.h' \) -exec clang-format "$@" {} +
