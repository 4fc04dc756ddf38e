#!/usr/bin/env bash
# Kills a simulated ramp with the gas on, sees that knudsen-guard shuts it off, and resumes the ramp.
# Usage, in an empty folder: guarded-ramp.sh PROGRAM
set -euo pipefail
knudsen=$1
trap 'jobs -p | xargs -r kill' EXIT

# Waits for a command's output to hold a pattern.
await() {
  for _ in {1..600}; do
    [[ $("${@:2}" 2>&1 || true) == *$1* ]] && return
    sleep 0.1
  done
  echo "guarded-ramp: '${*:2}' never gave $1" >&2
  exit 1
}

programs_started_by() { cat "/proc/$1"/task/*/children | xargs -d ' ' -I PID readlink /proc/PID/exe; }

start_sim() {
  rm -f sim.toml
  "$knudsen" sim --rig-out sim.toml --speed "$1" --alpha Ar=0.85 >/dev/null &
  sim=$!
  await driver cat sim.toml
}

# The purge keeps the gas on for 12 minutes on the slow simulator, and takes 4 s on the fast one.
printf 'compositions = ["Ar"]\npressures = ["0.2 Pa", "0.6 Pa", "1.2 Pa"]\npurge.time = "2 h"\n' >plan.toml
printf '#!/bin/sh\ncat >>events\n' >notify
chmod +x notify
start_sim 10

"$knudsen" run plan.toml --rig sim.toml --notify ./notify >/dev/null 2>&1 &
run=$!
await '"state": "purging"' "$knudsen" status --json
await "$(dirname "$knudsen")/knudsen-guard" programs_started_by $run
kill -9 $run
await '"guard"*"gas_unconfirmed":false' cat events

kill $sim
wait $sim
start_sim 2000
"$knudsen" resume 1 >/dev/null 2>&1
await '"status": "complete"' "$knudsen" runs --json
await '"alpha": 0.8[45]' "$knudsen" fit 1 --json
