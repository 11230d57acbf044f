#!/usr/bin/env bash
# Builds the given targets in build/sanitized, which the C++ tests and the fuzzers share.
set -euo pipefail
cd "$(dirname "$0")/.."

cmake -S native -B build/sanitized -G Ninja --log-level=WARNING -DCMAKE_CXX_COMPILER=clang++ \
  -DLATHE_TESTS=ON -DLATHE_SANITIZE=address,undefined
cmake --build build/sanitized --target "$@" --parallel "$(getconf _NPROCESSORS_ONLN)"
