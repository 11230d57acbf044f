#!/usr/bin/env bash
# Runs numpy_reader.py on a folder. Installs NumPy and safetensors on first use.
set -euo pipefail
here=$(dirname "$0")

venv=$here/../../.venv/numpy
if ! "$venv/bin/python" -c 'import numpy, safetensors' 2>/dev/null; then
  python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet numpy safetensors >&2
fi
"$venv/bin/python" "$here/numpy_reader.py" "$@"
