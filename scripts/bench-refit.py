#!/usr/bin/python3
"""Times `knudsen fit --all` against SciPy and lmfit on the same store of simulated runs.

Also measures its growth and memory, Monte Carlo, and `runs` and `show` on a large store. Every time is that of a
whole process, the best of three. Fails only if the programs disagree on α. Needs python3-scipy and python3-lmfit.
"""

import argparse
import contextlib
import dataclasses
import os
import random
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
KNUDSEN = os.environ.get("KNUDSEN", str(HERE.parent / "build" / "knudsen"))
PEER = [sys.executable, str(HERE / "refit-peer.py")]
PRESSURES = [0.0125 + 0.041 * step for step in range(30)]


@dataclasses.dataclass(order=True)
class Cost:
    wall: float
    cpu: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.wall:7.3f} s wall {self.cpu:7.3f} s CPU {self.megabytes:5.0f} MB"


def cost_of(command: list[str]) -> Cost:
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            errors.seek(0)
            sys.exit(f"{' '.join(command)} failed:\n{errors.read().decode()}")
    return Cost(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def best_cost(command: list[str], store: Path, copy: Path, tries: int) -> Cost:
    """Each try gets a fresh copy of the store as its last argument; the last copy stays."""
    costs = []
    for _ in range(tries):
        shutil.copyfile(store, copy)
        with copy.open("rb") as file:
            os.fsync(file.fileno())  # or the first commit would pay for the copy
        costs.append(cost_of([*command, str(copy)]))
    return min(costs)


def make_store(folder: Path, runs: int) -> Path:
    """Helium runs of 30 points with 1 % noise, imported 10,000 to a file."""
    store, table = folder / f"{runs}.db", folder / "runs.csv"
    noise = random.Random(1)
    for first in range(0, runs, 10_000):
        with table.open("w") as file:
            file.write("repeat,p (Pa),q (W/m2)\n")
            for run in range(first, min(first + 10_000, runs)):
                slope = 100 * noise.uniform(0.2, 0.4)
                for p in PRESSURES:
                    file.write(f"{run + 1},{p:.5f},{noise.gauss(1, 0.01) / (1 / (slope * p) + 1 / 1700):.6g}\n")
        cost_of([KNUDSEN, "import", str(table), "--gas=He", "--t-hot=340", "--t-cold=293", "--simulated",
                 "--db", str(store)])
    return store


def largest_difference(ours: Path, theirs: Path, runs: int) -> float:
    with contextlib.closing(sqlite3.connect(ours)) as db:
        db.execute("ATTACH ? AS peer", (str(theirs),))
        count, largest = db.execute("SELECT count(*), max(abs(a.alpha / b.alpha - 1)) "
                                    "FROM main.fits a JOIN peer.fits b USING (run)").fetchone()
    return float(largest) if count == runs else float("inf")


def compare_with_peers(folder: Path, runs: int, tries: int) -> bool:
    store, ours, theirs = make_store(folder, runs), folder / "ours.db", folder / "theirs.db"
    print(f"{runs:,} simulated runs of 30 points")
    as_json = best_cost([KNUDSEN, "fit", "--all", "--json", "--db"], store, ours, tries)
    cost = best_cost([KNUDSEN, "fit", "--all", "--db"], store, ours, tries)
    print(f"  knudsen fit --all         {cost}\n  the same with --json      {as_json}")
    agree = True
    for peer, target in (("scipy", 6), ("lmfit", 30)):
        peer_cost = best_cost([*PEER, peer], store, theirs, tries)
        difference = largest_difference(ours, theirs, runs)
        agree = agree and difference < 1e-6
        print(f"  {peer:25} {peer_cost}  {peer_cost.wall / cost.wall:.1f} times as long (target {target}); "
              f"α differs by {difference:.1e} at most")
    scan = best_cost([*PEER, "scan"], store, theirs, tries)
    fetch = best_cost([*PEER, "fetch"], store, theirs, tries)
    print(f"  rows summed inside SQLite {scan}  knudsen takes {cost.wall / scan.wall:.1f} times as long (target 2)\n"
          f"  rows fetched by Python    {fetch}  knudsen takes {cost.wall / fetch.wall:.1f} times as long")
    larger = make_store(folder, 10 * runs)
    outputs: list[tuple[list[str], Cost]] = [([], cost), (["--json"], as_json)]
    for flags, base in outputs:
        tenfold = best_cost([KNUDSEN, "fit", "--all", *flags, "--db"], larger, ours, tries)
        print(f"  {' '.join(['ten times the runs', *flags]):25} {tenfold}  "
              f"{tenfold.wall / base.wall:.1f} times as long (target 12), "
              f"{tenfold.megabytes - base.megabytes:+.0f} MB (target 0)")
    return agree


def time_one_run(folder: Path, samples: int, trials: int, tries: int) -> None:
    store = make_store(folder, 10)
    stated = ["--u-pressure=0.15%", "--u-pressure-zero=0.5 mPa", "--u-transpiration=15%", "--u-voltage=0.005%",
              "--u-shunt=0.01%", "--u-vacuum-power=2 uW", "--u-t-hot=0.5", "--u-t-cold=0.1", "--u-area=2%",
              "--u-r-hot=1%", "--u-r-cold=1%", "--u-alpha-wall=0.1", "--u-conductivity=1%"]
    print(f"{trials:,} Monte Carlo trials of one run (target 1 s)")
    for model in ("sherman", "kinetic"):
        command = [KNUDSEN, "fit", "1", "--transpiration=45 degC", f"--monte-carlo={trials}", f"--model={model}",
                   *stated, "--db", str(store)]
        print(f"  {model:25} {min(cost_of(command) for _ in range(tries))}")

    with contextlib.closing(sqlite3.connect(store)) as db, db:
        for name in ("pressure", "heater_voltage", "heater_current", "bath_temperature"):
            db.execute("INSERT OR IGNORE INTO channels (name) VALUES (?)", (name,))
        db.execute("WITH RECURSIVE ticks(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM ticks WHERE n < ?) "
                   "INSERT INTO samples SELECT runs.id, channels.id, n / 10.0, 1 + n * 1e-9, NULL "
                   "FROM runs CROSS JOIN channels CROSS JOIN ticks", (samples // 40,))
        db.execute("UPDATE runs SET samples = ?", (samples // 10,))
    for state in ("as another program left it", "with its checksums renewed"):
        print(f"A store of {samples:,} samples, {state} (target 0.1 s)")
        for words in (["runs"], ["show", "1"]):
            cost = min(cost_of([KNUDSEN, *words, "--db", str(store)]) for _ in range(tries))
            print(f"  {' '.join(words):25} {cost}")
        print(f"  {'the next fit':25} {cost_of([KNUDSEN, 'fit', '1', '--db', str(store)])}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a small store and one try: checks α only")
    quick = parser.parse_args().quick
    with tempfile.TemporaryDirectory() as name:
        agree = compare_with_peers(Path(name), 200 if quick else 10_000, 1 if quick else 3)
        time_one_run(Path(name), 40_000 if quick else 10_000_000, 2000 if quick else 100_000, 1 if quick else 3)
    if not agree:
        print("FAILED: α differs from a peer's by more than 1e-6")
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
