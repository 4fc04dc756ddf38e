#!/usr/bin/env bash
# Installs what is missing, builds build/knudsen and runs its demo. Arguments go to the demo.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

"$root/scripts/install-deps.sh" build >&2
"$root/scripts/build.sh" build -DKNUDSEN_TESTS=OFF all >&2
exec "$root/build/knudsen" demo "$@"
