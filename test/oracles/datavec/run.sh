#!/usr/bin/env bash
# Runs DataVecCases.java in DataVec 1.0.0-M2.1. Needs Maven and JDK 17.
# To rewrite the goldens: test/oracles/datavec/run.sh test/fixtures/datavec.json
set -euo pipefail
here=$(dirname "$0")

class_path=$(mktemp)
trap 'rm -f "$class_path"' EXIT
mvn --quiet --batch-mode --file "$here/pom.xml" \
  dependency:build-classpath -Dmdep.outputFile="$class_path" >&2
java --add-opens=java.base/java.nio=ALL-UNNAMED -Duser.language=en -Duser.country=US \
  --class-path "$(cat "$class_path")" "$here/DataVecCases.java" "$@"
