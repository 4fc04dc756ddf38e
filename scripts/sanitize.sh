#!/usr/bin/env bash
# Runs the unit tests under the address and undefined-behaviour sanitizers.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-deps.sh build test fuzz
# Clang instruments much faster than GCC, and shows that a second compiler takes the code.
scripts/build.sh build-sanitize --preset=sanitize unit_tests
# One process for each suite: under the sanitizers, starting one for each test would take most of the time.
printf 'build-sanitize/tests/test_%s\n' drivers physics daq analysis sim fitting tables db model base app |
  xargs -n 1 -P "$(nproc)" env
