#!/usr/bin/env bash
# Lints all Python with ruff, and checks the Spark driver's types. Installs the tools on first use.
set -euo pipefail
cd "$(dirname "$0")/.."

venv=.venv/ruff
if [[ ! -x $venv/bin/ruff ]]; then
  python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet 'ruff~=0.17.8'
fi
"$venv/bin/ruff" check --no-cache
"$venv/bin/ruff" format --check --no-cache

# The Spark tests use the same PySpark.
venv=.venv/spark
if [[ ! -x $venv/bin/mypy ]]; then
  python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --no-compile 'mypy~=2.5.0' 'pyspark==4.3.0'
fi
"$venv/bin/mypy" --strict --untyped-calls-exclude=pyspark --cache-dir="$venv/mypy-cache" \
  python/spark_driver.py
