#!/usr/bin/env bash
# Runs the C++ tests under AddressSanitizer and UBSan. Arguments go to GoogleTest.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/build-sanitized.sh lathe_tests
scripts/run-sanitized.sh build/sanitized/lathe_tests --gtest_brief=1 "$@"
