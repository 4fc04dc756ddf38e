#!/usr/bin/python3
"""Times the Python package: Store.samples against a bare SQL fetch of a million simulated samples, and predict.

The target is twice the bare fetch. It fails only if the package gives other numbers than the fetch.
"""
import contextlib
import os
import random
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
os.environ.setdefault("KNUDSEN", str(ROOT / "build" / "knudsen"))
sys.path.insert(0, str(ROOT / "python"))

import knudsen  # noqa: E402

ROWS = 250_000  # of four channels
LEVELS = [0, 0.2, 0.4, 0.8, 1.2, 0]


def make_store(folder: Path) -> Path:
    noise = random.Random(1)
    with open(folder / "log.csv", "w", encoding="utf-8") as log:
        print("time (s),p (Pa),V (V),I (mA),T_C (K)", file=log)
        for row in range(ROWS):
            p = LEVELS[row * len(LEVELS) // ROWS]
            current = ((0.02 + 0.008 * p) / 125) ** 0.5
            print(row / 10, p + noise.gauss(0, 1e-4), 125 * current, 1e3 * current, 293.15, sep=",", file=log)
    subprocess.run([os.environ["KNUDSEN"], "import", folder / "log.csv", "--gas=Ar", "--t-hot=340", "--simulated",
                    "--db", folder / "store.db"], check=True, capture_output=True)
    return folder / "store.db"


def bare_fetch(store: Path) -> list[tuple[float, str, float]]:
    with contextlib.closing(sqlite3.connect(store)) as db:
        return db.execute("SELECT time, channel, value FROM v_samples WHERE run = 1").fetchall()


def cpu_seconds(work: Callable[[], object]) -> float:
    """The least of three, with that of child processes. Unlike wall time, it holds on a busy machine."""
    def trial() -> float:
        before = time.process_time() + sum(os.times()[2:4])
        work()
        return time.process_time() + sum(os.times()[2:4]) - before
    return min(trial() for _ in range(3))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = make_store(Path(folder))
        store = knudsen.Store(file)
        if set(store.samples(1).melt("time").itertuples(index=False, name=None)) != set(bare_fetch(file)):
            sys.exit("Store.samples and the bare fetch differ")
        bare = cpu_seconds(lambda: bare_fetch(file))
        print(f"bare fetch of {4 * ROWS} samples: {bare:.2f} s")
        for name, seconds in [("samples", cpu_seconds(lambda: store.samples(1))),
                              ("opening and samples", cpu_seconds(lambda: knudsen.Store(file).samples(1)))]:
            print(f"{name}: {seconds:.2f} s, {seconds / bare:.2f} times the bare fetch (target 2)")
    pressures = np.linspace(0, 1.2, 1000)
    seconds = cpu_seconds(lambda: knudsen.predict(pressures, gas="He", alpha=0.28, t_hot=340, t_cold=293))
    print(f"predict of 1000 pressures: {seconds:.2f} s")


if __name__ == "__main__":
    main()
