#!/usr/bin/env bash
# Usage: check.sh FOLDER. Sets up Wine in FOLDER if need be, then runs the self-check and the tests in tests.txt.
set -euo pipefail
[ $# = 1 ] || { echo "Usage: check.sh FOLDER" >&2; exit 1; }
here=$(dirname "$(realpath "$0")")
home=$(realpath -m "$1")
"$here/setup.sh" "$home"
cd "$here/../.."

# Whatever happens, none of this Wine's programs is left running.
trap 'WINEPREFIX=$home/prefix wineserver -k || true' EXIT
# The limit is for a program that waits in a dialog.
windows_python() { timeout 900 "$home/python" "$@"; }

echo "The self-check under Wine, after $SECONDS s"
windows_python -m mmsdesk --self-check
echo "The tests under Wine, after $SECONDS s"
windows_python -m pytest -q -p no:cacheprovider --durations=5 @installer/wine/tests.txt
echo "Passed under Wine, after $SECONDS s"
