#!/usr/bin/env bash
# Configures and builds. Usage: scripts/build.sh FOLDER [-DOPTION=VALUE]... [TARGET]...
set -euo pipefail
cd "$(dirname "$0")/.."

folder=$1
shift
options=()
targets=()
for word in "$@"; do
  if [[ $word == -D* ]]; then options+=("$word"); else targets+=("$word"); fi
done

if [[ ! -f $folder/CMakeCache.txt ]]; then
  # Compiling several files as one parses the large library headers far fewer times.
  options=(-G Ninja -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=24 "${options[@]}")
  if command -v ccache >/dev/null; then options+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache); fi
fi
cmake -S . -B "$folder" --log-level=WARNING "${options[@]}"
cmake --build "$folder" --parallel "$(nproc)" --target "${targets[@]:-all}"
