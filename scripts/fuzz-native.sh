#!/usr/bin/env bash
# Usage: fuzz-native.sh [SECONDS [NAME...]]
# Runs the fuzzers in native/fuzz on a fixed number of inputs from a fixed seed. Given SECONDS, each
# runs that long from a new seed, and goes on from the inputs that it kept before.
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=${1:-}
names=("${@:2}")
if ((${#names[@]} == 0)); then
  mapfile -t names < <(basename --suffix=_fuzzer.cpp native/fuzz/*_fuzzer.cpp)
fi
scripts/build-sanitized.sh "${names[@]/#/fuzz_}"

status=0
for name in "${names[@]}"; do
  folder=build/fuzz/$name
  mkdir -p "$folder/corpus"
  options=(-seed=1 -runs=20000)
  if [[ -n $seconds ]]; then
    options=(-max_total_time="$seconds" "$folder/corpus")
  fi
  if scripts/run-sanitized.sh "build/sanitized/fuzz_$name" "${options[@]}" -max_len=512 \
    -len_control=0 -timeout=60 -print_funcs=0 -artifact_prefix="$folder/" 2>"$folder/log"; then
    echo "$name: $(tail -n 1 "$folder/log")"
  else
    echo "$name failed:"
    grep -v '^#[0-9]' "$folder/log"
    status=1
  fi
done
exit "$status"
