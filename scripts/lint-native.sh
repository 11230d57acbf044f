#!/usr/bin/env bash
# Runs clang-tidy on every C++ file that the build compiles, tests included, or on the folders of
# native/ that are named.
set -euo pipefail
cd "$(dirname "$0")/.."

cmake -S native -B build/lint -G Ninja --log-level=WARNING -DCMAKE_CXX_COMPILER=clang++ \
  -DLATHE_TESTS=ON -DLATHE_SANITIZE=address,undefined -DLATHE_JOIN_SOURCES=OFF
npx tsx scripts/clang-tidy.ts build/lint "$@"
