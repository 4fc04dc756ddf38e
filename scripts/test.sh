#!/usr/bin/env bash
# Installs what is missing, builds, and runs the test suite. Arguments go to ctest.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-deps.sh build test
scripts/build.sh build -DKNUDSEN_TESTS=ON all
ctest --test-dir build --parallel "$(nproc)" --output-on-failure --no-tests=error "$@"
