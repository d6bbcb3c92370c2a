#!/usr/bin/env bash
# Install the NumPy and SciPy that run on macOS 12. On a newer Mac, pip prefers their wheels for macOS 14.
set -euo pipefail
cd "$(dirname "$0")/.."

wheels=$(mktemp -d)
trap 'rm -rf "$wheels"' EXIT
machine=$(python -c "import platform; print(platform.machine())")
python -m pip download --only-binary=:all: --platform "macosx_12_0_$machine" --no-deps \
    -c installer/constraints.txt -d "$wheels" numpy scipy
python -m pip install --force-reinstall --no-deps "$wheels"/*.whl
