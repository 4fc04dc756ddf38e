#!/usr/bin/env bash
# Configures and builds. A new folder starts from a preset of CMakePresets.json, by default "release".
# Usage: scripts/build.sh FOLDER [--preset=NAME] [-DOPTION=VALUE]... [TARGET]...
set -euo pipefail
cd "$(dirname "$0")/.."

folder=$1
shift
preset=--preset=release
options=()
targets=()
for word in "$@"; do
  case $word in
    --preset=*) preset=$word ;;
    -D*) options+=("$word") ;;
    *) targets+=("$word") ;;
  esac
done

if [[ ! -f $folder/CMakeCache.txt ]]; then
  options+=("$preset")
  if command -v ccache >/dev/null; then options+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache); fi
fi
cmake -S . -B "$folder" --log-level=WARNING "${options[@]}"
cmake --build "$folder" --parallel "$(nproc)" --target "${targets[@]:-all}"
