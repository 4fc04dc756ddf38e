#!/usr/bin/env bash
# The layer check, with the project's own arrows, on a tree that holds one include.
set -euo pipefail
cd "$(dirname "$0")/../.."
tree=$(mktemp -d)
trap 'rm -rf "$tree"' EXIT
cp CMakeLists.txt "$tree"
mkdir -p "$tree/analysis/refit" "$tree/drivers"
touch "$tree/drivers/registry.hpp"

check() {
  echo "#include $1" >"$tree/analysis/refit/a.cpp"
  scripts/check-layers.py "$tree" 2>"$tree/said"
}
refuses() {
  if check "$1" || ! grep -q "$2" "$tree/said"; then
    echo "not refused as expected: $1" >&2
    exit 1
  fi
}

check '"db/store.hpp"'
check '"base/text.hpp"'
check '<vector>'
for header in '"drivers/registry.hpp"' '<daq/rig/live_rig.hpp>' '"../../drivers/registry.hpp"' '"tests/support/catch.hpp"'; do
  refuses "$header" '^analysis/refit/a.cpp:1: analysis/ must not include'
done
sed -i 's/^knudsen_layer(model /&drivers /' "$tree/CMakeLists.txt"
refuses '<vector>' 'model links drivers'
