#!/usr/bin/env bash
# Fuzzes the table reader and the importer with libFuzzer, under the address and undefined-behaviour sanitizers.
# Usage: scripts/fuzz.sh [SECONDS]   (default: 60). A failing input is left in build-fuzz/.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-deps.sh build fuzz
# Only the code under test is instrumented; the rest comes from the ordinary build, whose copy of it loses.
[[ -x build/knudsen ]] || scripts/build.sh build knudsen
mkdir -p build-fuzz/corpus
printf '#include "%s"\n' base/encoding.cpp tables/*/*.cpp analysis/import/*.cpp fitting/reduction/plateaus.cpp tests/fuzz/table_fuzzer.cpp >build-fuzz/all.cpp
packages=(fmt sqlite3 tomlplusplus libglog uchardet libzip pugixml xlsxwriter libcrypto)
read -ra libraries < <(pkg-config --cflags --libs "${packages[@]}")
clang++ -std=c++20 -O1 -gline-tables-only -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
  -D_GLIBCXX_ASSERTIONS -I. build-fuzz/all.cpp build/lib{analysis,tables,db,fitting,model,physics,base}.a "${libraries[@]}" \
  -lceres -Wl,--allow-multiple-definition -o build-fuzz/table_fuzzer

# Exports seed the workbook and JSON readers.
rm -f build-fuzz/seed.db*
build/knudsen import tests/fuzz/seeds/aligned.txt --db build-fuzz/seed.db >/dev/null 2>&1
for format in csv json xlsx; do
  build/knudsen export 1 --db build-fuzz/seed.db --out "build-fuzz/corpus/export.$format" >/dev/null
done
build-fuzz/table_fuzzer -seed=1 -max_total_time="${1:-60}" -max_len=16384 -timeout=20 -print_funcs=0 -print_final_stats=1 \
  -artifact_prefix=build-fuzz/ build-fuzz/corpus tests/fuzz/seeds examples
