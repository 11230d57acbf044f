#!/usr/bin/env bash
# Lints the Python oracles and benchmark peers with ruff, which it installs on first use.
set -euo pipefail
cd "$(dirname "$0")/.."

venv=.venv/ruff
if [[ ! -x $venv/bin/ruff ]]; then
  python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet 'ruff~=0.17.8'
fi
"$venv/bin/ruff" check --no-cache
"$venv/bin/ruff" format --check --no-cache
