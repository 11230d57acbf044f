#!/usr/bin/env bash
# Configures build/sanitized, which the C++ tests and clang-tidy share.
set -euo pipefail
cd "$(dirname "$0")/.."

cmake -S native -B build/sanitized -G Ninja --log-level=WARNING \
  -DLATHE_TESTS=ON -DLATHE_SANITIZE=address,undefined
