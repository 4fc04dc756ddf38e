#!/usr/bin/python3
"""Times `knudsen import` on simulated tables: time, peak memory and growth with the number of rows.

The targets are 5 s and 300 MB for a million rows. It fails only if an import stores something wrong.
"""

import argparse
import contextlib
import dataclasses
import json
import math
import os
import random
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

KNUDSEN = os.environ.get("KNUDSEN", str(Path(__file__).resolve().parent.parent / "build" / "knudsen"))
CONDITIONS = ["--gas", "Ar", "--t-hot", "340", "--simulated"]
LEVELS = [0, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 0]


def flux(pressure: float) -> float:
    return 27 * pressure / (1 + 27 * pressure / 195)


def reduced_points(rows: int) -> Iterator[str]:
    noise = random.Random(1)
    yield "p (Pa),q (W/m2),u_q (W/m2),T_C (K)"
    for _ in range(rows):
        pressure = noise.uniform(0.01, 1.2)
        yield f"{pressure:.6f},{flux(pressure) + noise.gauss(0, 0.05):.5f},0.05,293"


def campaign(rows: int) -> Iterator[str]:
    yield "repeat;p (Pa);q (W/m2);T_C (K)"
    for row in range(rows):
        pressure = 0.04 * (row % 30 + 1)
        yield f"{row // 30 + 1};{pressure:.2f};{flux(pressure):.5f};293".replace(".", ",")


def logger_series(rows: int) -> Iterator[str]:
    noise = random.Random(2)
    yield "time (s),p (Pa),V (V),I (mA),T_C (degC)"
    pressure = 0.0
    for row in range(rows):
        pressure += (LEVELS[row * len(LEVELS) // rows] - pressure) * 300 / rows
        current = math.sqrt((0.02 + 3.079e-4 * flux(pressure)) / 125)
        yield (f"{row / 10:.1f},{pressure + noise.gauss(0, 1e-4):.6f},{125 * current + noise.gauss(0, 1e-5):.6f},"
               f"{1e3 * current:.5f},{20 + noise.gauss(0, 0.002):.3f}")


def wide_table(rows: int) -> Iterator[str]:
    yield "p (Pa),q (W/m2),T_C (K)," + ",".join(f"c{column}" for column in range(997))
    for row in range(rows):
        yield f"{0.1 + row / rows:.6f},{flux(0.1 + row / rows):.5f},293" + ",1.234567" * 997


@dataclasses.dataclass
class Case:
    name: str
    lines: Callable[[int], Iterator[str]]
    rows: int
    expected: Callable[[int], tuple[int, int, int]]  # runs, points and samples


CASES = [
    Case("reduced points", reduced_points, 1_000_000, lambda rows: (1, rows, 0)),
    Case("logger, 4 channels", logger_series, 1_000_000, lambda rows: (1, 8, 4 * rows)),
    Case("runs of 30 points", campaign, 300_000, lambda rows: (rows // 30, rows, 0)),
    Case("1,000 columns", wide_table, 24_000, lambda rows: (1, rows, 0)),
]


def stored_counts(store: Path) -> tuple[int, ...]:
    with contextlib.closing(sqlite3.connect(store)) as db:
        return tuple(db.execute(f"SELECT count(*) FROM {view}").fetchone()[0]
                     for view in ("v_runs", "v_points", "v_samples"))


def measure(case: Case, rows: int) -> float:
    """Prints a line of the report, and gives the CPU time."""
    with tempfile.TemporaryDirectory() as folder:
        table, store, result = (Path(folder, name) for name in ("table.csv", "knudsen.db", "result.json"))
        with table.open("w") as file:
            file.writelines(line + "\n" for line in case.lines(rows))
        started = time.monotonic()
        with result.open("w") as out:
            process = subprocess.Popen([KNUDSEN, "import", table, "--db", store, "--json", *CONDITIONS], stdout=out)
            _, status, usage = os.wait4(process.pid, 0)
        wall = time.monotonic() - started
        if status != 0 or stored_counts(store) != case.expected(rows) or json.loads(result.read_text())["warnings"]:
            sys.exit(f"{case.name}: the import of {rows} rows failed, or stored the wrong counts")
        cpu: float = usage.ru_utime + usage.ru_stime
        print(f"{case.name:20}{rows:10}{table.stat().st_size / 1e6:10.1f}{wall:10.2f}{cpu:9.2f}"
              f"{usage.ru_maxrss * 1024 / 1e6:11.0f}", flush=True)
        return cpu


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a twentieth of the rows")
    divisor = 20 if parser.parse_args().quick else 1
    print(f"{'table':20}{'rows':>10}{'file, MB':>10}{'wall, s':>10}{'CPU, s':>9}{'peak, MB':>11}")
    for case in CASES:
        quarter, whole = (measure(case, case.rows // divisor // part) for part in (4, 1))
        print(f"{'':20}4 times the rows take {whole / quarter:.1f} times the CPU time")


if __name__ == "__main__":
    main()
