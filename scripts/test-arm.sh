#!/usr/bin/env bash
# Cross-compiles the C++ tests for 64-bit Arm, and runs them under emulation.
# Arguments go to GoogleTest.
set -euo pipefail
cd "$(dirname "$0")/.."

# Linked statically, so that the emulator needs no Arm libraries.
cmake -S native -B build/arm -G Ninja --log-level=WARNING -DLATHE_TESTS=ON \
  -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_EXE_LINKER_FLAGS=-static \
  -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++
cmake --build build/arm --target lathe_tests --parallel "$(getconf _NPROCESSORS_ONLN)"
qemu-aarch64 build/arm/lathe_tests --gtest_brief=1 "$@"
