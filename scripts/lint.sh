#!/usr/bin/env bash
# Formatting, linters and type checkers, for every language in the project.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-deps.sh build test lint
tracked() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

echo "clang-format"
tracked '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror

echo "layers"
scripts/check-layers.py

echo "shellcheck"
tracked '*.sh' .ci/run | xargs -0 shellcheck

echo "flake8 and mypy"
tracked '*.py' | xargs -0 /usr/bin/python3 -m flake8 --max-line-length 120
tracked 'scripts/*.py' 'python/*.py' 'examples/*.py' |
  xargs -0 /usr/bin/python3 -m mypy --strict --ignore-missing-imports --scripts-are-modules

echo "eslint and tsc"
tools=tests/browser
$tools/node_modules/.bin/eslint --no-eslintrc --config $tools/eslint.json app/assets/page $tools/*.js
$tools/node_modules/.bin/tsc --project $tools/tsconfig.json

echo "the compiler, with warnings as errors"
scripts/build.sh build -DKNUDSEN_TESTS=ON -DKNUDSEN_WERROR=ON all

echo "clang-tidy"
# The build's own translation units, which between them hold every source and test.
sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' build/compile_commands.json | grep -v /generated/ |
  xargs -d '\n' -n 1 -P "$(nproc)" clang-tidy --quiet -p build --extra-arg=-w
