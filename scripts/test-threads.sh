#!/usr/bin/env bash
# Tests the thread pool and background jobs under ThreadSanitizer. Arguments go to GoogleTest.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/build-sanitized.sh lathe_thread_tests
scripts/run-sanitized.sh build/sanitized/lathe_thread_tests --gtest_brief=1 "$@"
