#!/usr/bin/python3
"""Whole campaigns on the simulated rig. docs/reference/benchmarks.md gives each method.

Exits with 1 if a check of correctness fails. Targets of time and memory are only reported.
The program is $KNUDSEN, or build/knudsen.
"""

import argparse
import sys
import time

from campaign_bench import alarms, dwell, faults, kills, memory, mistakes, published, transient
from campaign_bench.rig import Settings

DEMONSTRATIONS = {
    "campaign": published.demonstrate,
    "kills": kills.demonstrate,
    "faults": faults.demonstrate,
    "mistakes": mistakes.demonstrate,
    "alarms": alarms.demonstrate,
    "memory": memory.demonstrate,
    "dwell": dwell.demonstrate,
    "transient": transient.demonstrate,
    "transient-faults": faults.demonstrate_transient,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(DEMONSTRATIONS)}; default all")
    parser.add_argument("--quick", action="store_true", help="a small subset of each")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--speed", type=float, help="of the simulator; each has its own default")
    parser.add_argument("--jobs", type=int, default=4, help="rigs at a time")
    arguments = parser.parse_args()
    for name in set(arguments.names) - set(DEMONSTRATIONS):
        parser.error(f"unknown name {name}; choose from {', '.join(DEMONSTRATIONS)}")

    settings = Settings(arguments.quick, arguments.seed, arguments.speed, max(arguments.jobs, 1))
    failed = False
    for name in arguments.names or DEMONSTRATIONS:
        print(f"== {name} (simulated)", flush=True)
        began = time.monotonic()
        failures = DEMONSTRATIONS[name](settings)
        for failure in failures:
            print(f"FAILED: {failure}")
        print(f"({time.monotonic() - began:.0f} s)\n", flush=True)
        failed = failed or bool(failures)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
