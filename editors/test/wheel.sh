#!/usr/bin/env bash
# Builds a wheel as the release does, but unoptimised, and runs the tour from it.
. "$(dirname "$0")/common.sh"
python3 -c 'import ensurepip' 2>/dev/null || need_packages python3-venv

bash "$EDITORS/../.github/build-wheel.sh" "$(rustc --print host-tuple)" dev "$SCRATCH"
