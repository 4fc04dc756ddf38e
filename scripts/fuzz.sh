#!/usr/bin/env bash
# Fuzzes the readers with libFuzzer, under the address and undefined-behaviour sanitizers.
# Usage: scripts/fuzz.sh [SECONDS] [table|rig|plan]...   (default: 60 s for each of the three)
# A failing input is left in build-fuzz/.
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=${1:-60}
readers=("${@:2}")
((${#readers[@]})) || readers=(table rig plan)
knudsen=${KNUDSEN:-build/knudsen}

# Exports seed the workbook and JSON readers, if the program has been built.
seed_tables() {
  cp tests/fuzz/seeds/* tests/data/import-cases/* examples/*.csv "$1"
  [[ -x $knudsen ]] || return 0
  rm -f build-fuzz/seed.db
  "$knudsen" import tests/fuzz/seeds/aligned.txt --db build-fuzz/seed.db >/dev/null 2>&1
  for format in csv json xlsx; do
    "$knudsen" export 1 --db build-fuzz/seed.db --out "$1/export.$format" >/dev/null
  done
}

# The examples, also with their commented keys in force, and every TOML block of the manual.
seed_settings() {
  for file in examples/*.toml; do
    cp "$file" "$1"
    sed -E 's/^# ?([a-z_]+ = |\[)/\1/' "$file" >"$1/all-${file##*/}"
  done
  awk -v folder="$1" '/^```/ { file = /toml/ ? folder "/manual-" NR ".toml" : ""; next } file { print >file }' docs/*/*.md
}

scripts/install-deps.sh build fuzz
for reader in "${readers[@]}"; do
  CXX=clang++ CC=clang scripts/build.sh build-fuzz -DKNUDSEN_FUZZ=ON -DKNUDSEN_SANITIZE=ON -DKNUDSEN_TESTS=OFF "${reader}_fuzzer"
  corpus=build-fuzz/corpus/$reader
  mkdir -p "$corpus"
  if [[ $reader == table ]]; then seed_tables "$corpus"; else seed_settings "$corpus"; fi
  "build-fuzz/tests/fuzz/${reader}_fuzzer" -seed=1 -max_total_time="$seconds" -max_len=16384 -timeout=20 -print_funcs=0 \
    -print_final_stats=1 -artifact_prefix="build-fuzz/$reader-" "$corpus"
done
