#!/usr/bin/python3
"""Checks the uncertainty budget and the diagnostics on simulated runs whose true α is known.

Each run has its own rig, whose calibrations are wrong by errors drawn from the stated distributions. The physics is
written out here, apart from the program's. knudsen sees only the readings: p, V, I and T_C.
"""

import argparse
import dataclasses
import json
import math
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

KNUDSEN = os.environ.get("KNUDSEN", str(Path(__file__).resolve().parent.parent / "build" / "knudsen"))
PRESSURES = (0.0125, 0.05, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1.0, 1.2)
T_HOT, T_COLD, T_HEAD, R_HOT, R_COLD, ALPHA_WALL, VACUUM_POWER = 340, 293, 318.15, 4.95e-3, 49.5e-3, 0.8, 0.012
OHMS_AT_COLD, OHMS_PER_KELVIN = 107.8, 0.386

# Molar mass, κ at 300 K and its exponent, and Takaishi and Sensui's constants.
GASES = ((4.002602e-3, 0.156, 0.6923, (1.5e5, 115, 19)), (39.948e-3, 0.01784, 0.8218, (10.8e5, 808, 15.6)))

# By flag. The area and the radii are shares.
STATED = {"pressure": 0.003, "pressure-zero": 1e-3, "transpiration": 0.15, "voltage": 3e-4, "shunt": 3e-4,
          "vacuum-power": 1e-5, "t-hot": 0.15, "t-cold": 0.1, "area": 0.004, "r-hot": 0.02, "r-cold": 0.01,
          "alpha-wall": 0.1, "composition": 0.003, "conductivity": 0.02}


@dataclasses.dataclass
class Case:
    name: str
    helium: float
    alpha: float
    noise: float  # W/m²
    share: float  # and of q
    weights: str
    miscalibrated: bool
    conservative: bool = False  # known to cover too often, so only the lower limit is checked


CASES = (
    Case("He, calibrations dominate", 1, 0.3, 0.03, 0, "none", True),
    # These weights favour the lowest points, where an offset also inflates the scatter and so counts twice.
    Case("Ar, zero and vacuum power dominate", 0, 0.85, 0, 0.02, "relative", True, conservative=True),
    Case("50 % He, calibrations dominate", 0.5, 0.42, 0.02, 0.003, "measured", True),
    Case("He, constant noise only", 1, 0.3, 0.05, 0, "none", False),
    Case("Ar, 1 % noise only", 0, 0.85, 0, 0.01, "relative", False),
    Case("50 % He, both kinds of noise only", 0.5, 0.42, 0.02, 0.003, "measured", False),
    Case("Ar, calibrations and scatter alike", 0, 0.85, 0.35, 0, "none", True),
)


def conductivity(fractions: tuple[float, float], temperature: float) -> float:
    """Mason and Saxena."""
    masses = [gas[0] for gas in GASES]
    pure: list[float] = [gas[1] * (temperature / 300) ** gas[2] for gas in GASES]
    total = 0.0
    for i, j in ((0, 1), (1, 0)):
        ratio = masses[i] / masses[j]
        coupling = 1.065 * (1 + math.sqrt(pure[i] / pure[j]) * ratio ** 0.25) ** 2 / math.sqrt(8 * (1 + ratio))
        total += fractions[i] * pure[i] / (fractions[i] + coupling * fractions[j])
    return total


def transpiration(fractions: tuple[float, float], reading: float, t_cold: float) -> float:
    x = 2 * reading / 133.322 * 4.6 / (t_cold + T_HEAD)
    terms = [a * x * x + b * x + c * math.sqrt(x) for _, _, _, (a, b, c) in GASES]
    return sum(share * (f + math.sqrt(t_cold / T_HEAD)) / (f + 1) for share, f in zip(fractions, terms))


def simulate(case: Case, draw: random.Random) -> list[str]:
    """One run's rows: p, V, I, T_C and, for measured weights, the uncertainty of the power."""
    error = {name: draw.gauss(0, u) if case.miscalibrated else 0 for name, u in STATED.items()}
    helium = case.helium + (error["composition"] if 0 < case.helium < 1 else 0)
    fractions = (helium, 1 - helium)
    t_hot, t_cold = T_HOT + error["t-hot"], T_COLD + error["t-cold"]
    r_hot, r_cold = R_HOT * (1 + error["r-hot"]), R_COLD * (1 + error["r-cold"])
    area = 4 * math.pi * R_HOT ** 2 * (1 + error["area"])
    seen = 1 / (1 / case.alpha + (r_hot / r_cold) ** 2 * (1 / (ALPHA_WALL + error["alpha-wall"]) - 1))
    speed = sum(x * math.sqrt(8 * 8.314462618 * t_cold / (math.pi * gas[0])) for x, gas in zip(fractions, GASES))
    power = 1 + math.log(conductivity(fractions, 301) / conductivity(fractions, 299)) / math.log(301 / 299)
    q_c = (conductivity(fractions, 300) * (1 + error["conductivity"]) * 300 / power
           * ((t_hot / 300) ** power - (t_cold / 300) ** power) * r_cold / (r_cold - r_hot) / r_hot)
    ohms = OHMS_AT_COLD + OHMS_PER_KELVIN * (T_HOT - T_COLD)
    voltage_gain, current_gain = 1 + error["voltage"], 1 + error["shunt"]
    vacuum_power = (VACUUM_POWER + error["vacuum-power"]) / (voltage_gain * current_gain)
    rows = []
    for head in PRESSURES:
        p = head * (1 + (transpiration(fractions, head, t_cold) - 1) * (1 + error["transpiration"]))
        q = 1 / (2 * t_cold / (seen * p * (t_hot - t_cold) * speed) + 1 / q_c)
        u_q = math.hypot(case.noise, case.share * q)
        current = math.sqrt((draw.gauss(q, u_q) * area + vacuum_power) / ohms)
        reading = head * (1 + error["pressure"]) + error["pressure-zero"]
        rows.append(f"{reading!r},{current * ohms * voltage_gain!r},{current * current_gain!r},{T_COLD}"
                    + (f",{u_q * area!r}" if case.weights == "measured" else ""))
    return rows


def knudsen(folder: Path, *words: str) -> Any:
    done = subprocess.run([KNUDSEN, *words, "--json", "--db", str(folder / "runs.db")], capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(done.stderr)
    return json.loads(done.stdout)


def fit_case(case: Case, runs: int, trials: int, draw: random.Random) -> list[Any]:
    with tempfile.TemporaryDirectory() as name:
        table, rig = Path(name) / "runs.csv", Path(name) / "rig.toml"
        header = "repeat,p (Pa),V (V),I (A),T_cold (K)" + (",u_power (W)" if case.weights == "measured" else "")
        rows = [f"{run + 1},{row}" for run in range(runs) for row in simulate(case, draw)]
        table.write_text("\n".join([header, *rows, ""]))
        rig.write_text(f"[heater]\ncalibration = [[{T_COLD}, {OHMS_AT_COLD}], "
                       f"[{T_COLD + 100}, {OHMS_AT_COLD + 100 * OHMS_PER_KELVIN}]]\n")
        gas = {0: "Ar", 0.5: "He=0.5,Ar=0.5", 1: "He"}[case.helium]
        knudsen(Path(name), "import", str(table), f"--gas={gas}", f"--rig={rig}", f"--baseline={VACUUM_POWER}",
                "--simulated")
        stated = [f"--u-{flag}=" + (f"{100 * u}%" if flag in ("area", "r-hot", "r-cold") else str(u))
                  for flag, u in STATED.items() if case.miscalibrated]
        return list(knudsen(Path(name), "fit", "--all", f"--transpiration={T_HEAD}", f"--alpha-wall={ALPHA_WALL}",
                            f"--weights={case.weights}", f"--monte-carlo={trials}", *stated)["fits"])


def judge(case: Case, fits: list[Any], trials: int) -> bool:
    """The limits widen to three standard deviations where the sample is too small for the targets."""
    runs = len(fits)
    covered = sum(fit["interval_95"][0] <= case.alpha <= fit["interval_95"][1] for fit in fits) / runs
    mismatch = max(abs(fit["u_monte_carlo"] / fit["u_total"] - 1) for fit in fits)
    margin = 0.02 if runs >= 1000 else 3 * math.sqrt(0.95 * 0.05 / runs)
    passed = (0.95 - margin <= covered <= (1 if case.conservative else 0.95 + margin)
              and mismatch <= max(0.05, 3 / math.sqrt(2 * trials)))
    line = f"{case.name:34} {case.weights:9} covered {covered:6.1%}  Monte Carlo within {mismatch:5.1%}"
    for kind in () if case.miscalibrated else ("systematic", "outlier"):
        alarms = sum(any(text.startswith(kind) for text in fit["warnings"]) for fit in fits) / runs
        passed = passed and alarms <= 0.01 + 3 * math.sqrt(0.01 / runs)
        line += f"  {kind} {alarms:.1%}"
    print(line + ("" if passed else "  FAILED"), flush=True)
    return bool(passed)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="100 runs a case, with few trials")
    parser.add_argument("--runs", type=int, default=1000, help="for each case")
    parser.add_argument("--trials", type=int, default=4000, help="of Monte Carlo, for each run")
    arguments = parser.parse_args()
    runs, trials = (100, 1000) if arguments.quick else (arguments.runs, arguments.trials)
    print(f"{runs} simulated runs a case. Targets: 93 to 97 % covered, Monte Carlo within 5 %, 1 % false alarms.")
    draw = random.Random(1)
    results = []
    for case in CASES:
        fits = fit_case(case, runs, trials, draw)
        results.append(len(fits) == runs and judge(case, fits, trials))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
