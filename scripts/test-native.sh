#!/usr/bin/env bash
# Runs the C++ tests under AddressSanitizer and UBSan. Arguments go to GoogleTest.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/configure-sanitized.sh
cmake --build build/sanitized --target lathe_tests --parallel "$(getconf _NPROCESSORS_ONLN)"
# UBSan otherwise reports a fault and lets the test pass.
UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 build/sanitized/lathe_tests --gtest_brief=1 "$@"
