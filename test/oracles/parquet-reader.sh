#!/usr/bin/env bash
# Runs parquet_reader.py on a file. Installs pyarrow on first use.
set -euo pipefail
here=$(dirname "$0")

venv=$here/../../.venv/pyarrow
if ! "$venv/bin/python" -c 'import pyarrow' 2>/dev/null; then
  python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet pyarrow tzdata >&2
fi
"$venv/bin/python" "$here/parquet_reader.py" "$@"
