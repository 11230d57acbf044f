#!/usr/bin/env bash
# Runs Nd4jFiles.java with the given arguments. Needs Maven, JDK 17 and Linux on x86-64.
# To rewrite the goldens: test/oracles/nd4j/run.sh write test/fixtures/nd4j-files.json
# ORACLE names another program: ORACLE=SameDiffGraphs test/oracles/nd4j/run.sh test/fixtures/samediff
set -euo pipefail
here=$(dirname "$0")

class_path=$(mktemp)
trap 'rm -f "$class_path"' EXIT
mvn --quiet --batch-mode --file "$here/pom.xml" \
  dependency:build-classpath -Dmdep.outputFile="$class_path" >&2
OMP_NUM_THREADS=1 java --class-path "$(cat "$class_path")" "$here/${ORACLE:-Nd4jFiles}.java" "$@"
