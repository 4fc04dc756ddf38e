#!/usr/bin/python3
"""Times the kinetic model of the flat heater in `predict`, `fit` and `mix`, as whole, cold processes.

The campaign is simulated: 11 He-Ar compositions, 3 repeats and 10 pressures, from the kinetic model itself with
0.3 % noise. Fails only if a flux strays from its DSMC value or a fit misses the α that made its data.
"""

import argparse
import json
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
KNUDSEN = os.environ.get("KNUDSEN", str(ROOT / "build" / "knudsen"))
ALPHAS = {"He": 0.2838, "Ar": 0.8492}
ALPHA_FLAG = "--alpha=" + ",".join(f"{name}={alpha}" for name, alpha in ALPHAS.items())
HEATER = ["--geometry=flat", "--size=11.8x12x0.4mm"]
RIG = [*HEATER, "--t-hot=340", "--t-cold=293"]
PRESSURES = [0.0125, 0.05, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1.0, 1.2]


def knudsen(*words: str) -> Any:
    done = subprocess.run([KNUDSEN, *words, "--json"], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"knudsen {' '.join(words)} failed:\n{done.stderr}")
    return json.loads(done.stdout)


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(label: str, target: str, tries: int, *words: str) -> Any:
    costs = []
    for _ in range(tries):
        wall, cpu = time.perf_counter(), children_cpu()
        result = knudsen(*words, "--model=kinetic")
        costs.append((time.perf_counter() - wall, children_cpu() - cpu))
    print(f"{label:44} {min(costs)[0]:7.3f} s wall {min(costs)[1]:7.3f} s CPU  {target}")
    return result


def agrees(label: str, value: float, expected: float, tolerance: float) -> bool:
    good = abs(value / expected - 1) <= tolerance
    print(f"  {label}: {value:.4f} against {expected:.4f}{'' if good else '  FAILED'}")
    return good


def gas_flag(helium: float) -> str:
    if helium in (0, 1):
        return "--gas=He" if helium else "--gas=Ar"
    return f"--gas=He={helium:.4f},Ar={1 - helium:.4f}"


def make_campaign(folder: Path, steps: int) -> str:
    """The repeats differ a little in composition, as measured ones do, so that they share no solutions."""
    store, table = str(folder / "campaign.db"), folder / "run.csv"
    noise = random.Random(1)
    for step in range(steps + 1):
        for repeat in (-1, 0, 1):
            gas = gas_flag(step / steps + (0.003 * repeat if 0 < step < steps else 0))
            fluxes = [knudsen("predict", gas, ALPHA_FLAG, *RIG, f"--pressure={p}", "--model=kinetic")["q"]
                      for p in PRESSURES]
            table.write_text("p (Pa),q (W/m2)\n" +
                             "".join(f"{p},{q * noise.gauss(1, 0.003)}\n" for p, q in zip(PRESSURES, fluxes)))
            knudsen("import", str(table), gas, *RIG, "--simulated", "--db", store)
    return store


def time_single_runs(tries: int) -> bool:
    mixture = [gas_flag(0.5), ALPHA_FLAG]
    flux = timed("one mixture solution, 1.2 Pa", "target 0.1 s", tries, "predict", *mixture, *RIG, "--pressure=1.2007")
    good = agrees("q and DSMC", flux["q"], 31.36, 0.01)
    timed("one mixture solution, 60 Pa (δ near 30)", "target 0.1 s", tries, "predict", *mixture, *RIG, "--pressure=60")
    fit = ["fit", str(ROOT / "examples" / "he050.csv"), *mixture, *HEATER, "--t-hot=334.2", "--t-cold=292.1"]
    timed("fit of 30 mixture points", "target 0.5 s", tries, *fit)
    timed("the same, budget and 100,000 trials", "", tries, *fit, "--monte-carlo=100000", "--u-area=2%",
          "--u-t-hot=0.5", "--u-r-hot=1%", "--u-composition=0.005", "--u-alpha-wall=0.05")
    return good


def time_campaign(steps: int, tries: int) -> bool:
    with tempfile.TemporaryDirectory() as name:
        store = ["--db", make_campaign(Path(name), steps)]
        runs = 3 * (steps + 1)
        timed(f"fit --all, {runs} runs", "target 5 s for 33", tries, "fit", "--all", *store)
        timed(f"mix, {runs} runs", "target 5 s for 33", tries, "mix", *store)
        joint = timed(f"fit --all --global, {runs} runs", "target 5 s for 33", tries, "fit", "--all", "--global",
                      *store)
    return all([agrees(f"α of {name}", joint["global"]["alpha"][name], alpha, 0.01) for name, alpha in ALPHAS.items()])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="three compositions and one try")
    quick = parser.parse_args().quick
    tries = 1 if quick else 3
    results = [time_single_runs(tries), time_campaign(2 if quick else 10, tries)]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
