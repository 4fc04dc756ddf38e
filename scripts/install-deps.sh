#!/usr/bin/env bash
# Installs whichever Debian packages are missing, and says which.
# Usage: scripts/install-deps.sh [build|test|lint|package|bench|fuzz|debian]...   (default: build)
set -euo pipefail

python="python3 python3-numpy python3-pandas python3-matplotlib"
declare -A packages=(
  [build]="g++ cmake ninja-build pkg-config libfmt-dev libboost-dev libeigen3-dev libceres-dev libsqlite3-dev
           libserial-dev libcli11-dev libtomlplusplus-dev nlohmann-json3-dev libuchardet-dev libzip-dev
           libpugixml-dev libxlsxwriter-dev libssl-dev libcpp-httplib-dev libjs-dygraphs gnuplot-nox
           fonts-dejavu-core zlib1g-dev"
  [test]="catch2 librapidcheck-dev $python python3-pytest chromium nodejs npm
          texlive-science"
  [lint]="clang-format clang-tidy shellcheck git python3-flake8 python3-mypy"
  [package]="dpkg-dev file git util-linux $python python3-pip python3-setuptools python3-wheel"
  [bench]="$python python3-scipy python3-lmfit time"
  [fuzz]="clang libclang-rt-dev"
  [debian]="debootstrap git util-linux"
)

# These may come from elsewhere, or under another package's name.
declare -A provides=([nodejs]=node [npm]=npm [gnuplot-nox]=gnuplot)

if ! command -v dpkg-query >/dev/null; then
  echo "This is not a Debian system. Install the equivalents of:" "${packages[build]}" >&2
  exit 0
fi

missing=()
for group in "${@:-build}"; do
  for package in ${packages[$group]?is not a group of packages}; do
    if [[ -v provides[$package] ]] && command -v "${provides[$package]}" >/dev/null; then continue; fi
    if [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
done

if ((${#missing[@]})); then
  echo "Installing missing packages: ${missing[*]}"
  as_root=()
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "That needs root, and sudo is absent. As root, run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
fi

browser=$(dirname "$0")/../tests/browser
if [[ " $* " == *" test "* && $browser/package-lock.json -nt $browser/node_modules/.package-lock.json ]]; then
  echo "Installing the browser test's npm packages"
  (cd "$browser" && npm ci --no-audit --no-fund --loglevel=error)
fi
