#!/usr/bin/env bash
# Runs a program that was built with sanitizers.
set -euo pipefail

export UBSAN_OPTIONS=print_stacktrace=1 TSAN_OPTIONS=halt_on_error=1
# Sanitizers before Clang 18 can fail to start where addresses are highly randomised.
# A container may not allow turning that off.
if setarch -R true 2>/dev/null; then
  exec setarch -R "$@"
fi
exec "$@"
