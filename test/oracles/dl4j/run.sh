#!/usr/bin/env bash
# Rewrites test/fixtures/dl4j-models.json. Needs Maven, JDK 17 and Linux on x86-64.
set -euo pipefail
cd "$(dirname "$0")/../../.."

class_path=$(mktemp)
trap 'rm -f "$class_path"' EXIT
mvn --quiet --batch-mode --file bench/peers/deeplearning4j/pom.xml \
  dependency:build-classpath -Dmdep.outputFile="$class_path" >&2
OMP_NUM_THREADS=1 java --class-path "$(cat "$class_path")" \
  test/oracles/dl4j/Models.java test/fixtures/dl4j-models.json
