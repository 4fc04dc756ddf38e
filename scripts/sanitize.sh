#!/usr/bin/env bash
# Runs the unit tests under the address and undefined-behaviour sanitizers.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-deps.sh build test
scripts/build.sh build-sanitize -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=-g1 -DKNUDSEN_SANITIZE=ON unit_tests
ctest --test-dir build-sanitize --parallel "$(nproc)" --output-on-failure --no-tests=error --label-regex unit
