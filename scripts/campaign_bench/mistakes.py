"""Mistakes in the rig file, at growing sizes. One is caught by a stop or a warning that names it as a suspect."""

import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Callable, Iterable

from .rig import THREE_GASES, Outcome, Rig, Settings, plan_text, simulated_rig

# The wide limit stands for a gauge that has been zeroed.
PLAN = plan_text(compositions=THREE_GASES, pressures=[0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 1.0, 1.2])
PLAN += "[checks]\nbase_pressure = 0.1\n"
TRUTHS = ["sherman", "kinetic"]

Edit = Callable[[str], str]


@dataclass(frozen=True)
class Mistake:
    name: str
    suspect: str  # a pattern for the true cause
    sizes: dict[str, Edit]  # the smallest first
    live: bool = False  # it needs a campaign of its own; for the others, a right one is refitted
    required: str = ""  # the size that must be caught


def put(pattern: str, replacement: str | Callable[[re.Match[str]], str]) -> Edit:
    def edit(text: str) -> str:
        changed, count = re.subn(pattern, replacement, text)
        if count == 0:
            raise RuntimeError(f"the simulator's rig file has no {pattern}")
        return changed
    return edit


def times(before: str, factor: float) -> Edit:
    """Multiplies the number that follows the pattern."""
    return put(f"({before})([0-9.]+)", lambda match: f"{match[1]}{float(match[2]) * factor:.9g}")


def plus(before: str, amount: float) -> Edit:
    return put(f"({before})([0-9.]+)", lambda match: f"{match[1]}{float(match[2]) + amount:.9g}")


def added(table: str, line: str) -> Edit:
    return put(rf"\[{table}\]\n", f"[{table}]\n{line}\n")


def exchanged(first: str, second: str) -> Edit:
    return put(f"{first}|{second}", lambda match: second if match[0] == first else first)


def by_factor(name: str, suspect: str, edit: Callable[[float], Edit], factors: Iterable[float],
              live: bool = False, required: str = "") -> list[Mistake]:
    return [Mistake(f"{name} too {way}", suspect, {f"× {factor:g}": edit(factor ** power) for factor in factors},
                    live, required) for way, power in (("high", 1), ("low", -1))]


def by_amount(name: str, suspect: str, edit: Callable[[float], Edit], unit: str,
              amounts: Iterable[float]) -> list[Mistake]:
    return [Mistake(f"{name} too {way}", suspect, {f"{amount:g} {unit}": edit(sign * amount) for amount in amounts})
            for way, sign in (("high", 1), ("low", -1))]


GAUGE = r'full_scale = "(?=[0-9.]+ Torr)'
GAS_SPEED = r'sccm"\npumping_speed = "'
HE_SPEED = r'unit = "A"\n.*\npumping_speed = "'
GAS_SPEEDS = r'(?<=sccm"\n)pumping_speed.*'
T_HOT = "T_H|heater temperature|gas or temperature"
FINE = [1.02, 1.05, 1.1, 1.333, 2, 10]
COARSE = [1.1, 1.2, 1.5, 2, 3]


def gauge_without(speeds: str) -> Callable[[float], Edit]:
    return lambda factor: lambda text: put(speeds, "")(times(GAUGE, factor)(text))


MISTAKES = [
    Mistake("1 Torr gauge for 0.1", "full_scale 10 times", {"yes": times(GAUGE, 10)}, True, "yes"),
    Mistake("mbar gauge called Torr", "mbar gauge called Torr", {"yes": times(GAUGE, 1.33322)}, True, "yes"),
    Mistake("controllers swapped", "swapped", {"yes": exchanged('unit = "A"', 'unit = "B"')}, True, "yes"),
    Mistake("voltage and current swapped", "shunt|inputs", {"yes": exchanged("input = 102", "input = 103")}, True),
    Mistake("calibration in K for °C", "calibration", {"yes": put(r' degC", "', ' K", "')}, True),
    *by_factor("shunt, in a run,", "shunt", lambda f: times('shunt = "(?=10 ohm)', f), [10], True, "× 10"),
    *by_factor("helium's pumping speed", "pumping speeds:", lambda f: times(HE_SPEED, f), [1.02, 1.05, 1.1], True,
               "× 1.1"),
    *by_factor("every pumping speed", "pumping_speed", lambda f: times(GAS_SPEED, f), FINE),
    *by_factor("gauge's scale", "full_scale", lambda f: times(GAUGE, f), FINE, required="× 1.1"),
    *by_factor("gauge's scale, rough speed,", "full_scale|gauge called", gauge_without(GAS_SPEEDS),
               [1.1, 1.5, 2.1, 10]),
    Mistake("mbar gauge called Torr, rough speed", "mbar gauge called Torr",
            {"yes": gauge_without(GAS_SPEEDS)(1.33322)}, required="yes"),
    *by_factor("gauge's scale, no speed,", "full_scale|units of p", gauge_without("pumping_speed.*"), FINE),
    *by_amount("gauge's head temperature", "head_temperature|manometer", lambda t: plus('head_temperature = "', t),
               "K", [5, 10, 25, 50]),
    *by_factor("gauge's tube", "tube|manometer", lambda f: added("channel.pressure", f"tube_diameter = {4.6e-3 * f}"),
               [2, 10]),
    *by_amount("heater's calibration", T_HOT, lambda r: plus('degC", "', r), "Ω", [0.3, 1, 3, 5, 10]),
    Mistake("lead resistance too high", T_HOT,
            {f"{r:g} Ω": plus('lead_resistance = "', r) for r in (0.3, 1, 3, 5, 10)}),
    *by_factor("shunt", f"shunt|{T_HOT}", lambda f: times('shunt = "(?=10 ohm)', f), [1.003, 1.01, 1.03, 1.05, 1.1]),
    *by_factor("voltmeter's gain", T_HOT, lambda f: added("channel.heater_voltage", f"gain = {f}"),
               [1.003, 1.01, 1.03, 1.05, 1.1]),
    *by_amount("bath's temperature", "T_C|bath|gas or temperature",
               lambda t: added("channel.bath_temperature", f"offset = {0.388 * t}"), "K", [1, 3, 10, 20]),
    *by_factor("heater's radius", "radius|area", lambda f: times(r'"sphere"\nradius = "', f), COARSE),
    *by_factor("heater's area", "area", lambda f: added("heater", f"area = {307.9e-6 * f}"), COARSE),
    *by_factor("chamber's radius", "chamber's (radius|size)", lambda f: times(r'\[chamber\]\nradius = "', f),
               [1.2, 2, 5]),
    Mistake("wall's α too low", "alpha_wall",
            {f"{a:g}": added("chamber", f"alpha_wall = {a}") for a in (0.5, 0.1)}),
]


def speed_of(settings: Settings) -> float:
    return settings.speed or (2000 if settings.quick else 1000)


def complaints(outcome: Outcome) -> list[str]:
    return [line for line in outcome.stderr.splitlines() if line.startswith(("warning: ", "knudsen: "))]


def heading(complaint: str) -> str:
    return re.sub(r"^(warning|knudsen): (runs? [0-9,-]+: )?", "", complaint).split(":")[0]


@dataclass(frozen=True)
class Trial:
    caught_by: str  # empty if it was missed
    error: float  # the largest change of a run's alpha


class Trials:
    """A right campaign on one truth, and mistakes set against it."""

    def __init__(self, rig: Rig, truth: str, settings: Settings) -> None:
        self.rig, self.truth, self.settings = rig, truth, settings
        for mistake in MISTAKES:  # so that the quick subset, too, fails on one that no longer fits the rig file
            next(iter(mistake.sizes.values()))((rig.folder / "rig.toml").read_text())
        self.right = rig.start_plan(PLAN).finish()
        if self.right.code != 0:
            raise RuntimeError(f"the right campaign failed: {self.right.last_line}")

    def outcome(self, edit: Edit, live: bool) -> Outcome:
        if not live:
            (self.rig.folder / "wrong.toml").write_text(edit((self.rig.folder / "rig.toml").read_text()))
            return self.rig.start("fit", "1-3", "--rig", "wrong.toml").finish()
        with simulated_rig(speed_of(self.settings), self.settings.seed, "--model", self.truth) as rig:
            file = rig.folder / "rig.toml"
            file.write_text(edit(file.read_text()))
            return rig.start_plan(PLAN).finish()

    def attempt(self, mistake: Mistake, size: str) -> Trial:
        outcome = self.outcome(mistake.sizes[size], mistake.live)
        usual = {heading(line) for line in complaints(self.right)}  # what a right rig hears too is no evidence
        found = ["a stop" if line.startswith("knudsen: ") else re.sub(r" = .*", "", heading(line))
                 for line in complaints(outcome) if heading(line) not in usual and re.search(mistake.suspect, line)]
        pairs = zip(outcome.result.get("fits", []), self.right.result["fits"])
        return Trial(found[0] if found else "", max((abs(a["alpha"] / b["alpha"] - 1) for a, b in pairs), default=0))


def try_on_truth(truth: str, cases: list[tuple[Mistake, str]], settings: Settings) -> list[Trial]:
    with simulated_rig(speed_of(settings), settings.seed, "--model", truth) as rig:
        trials = Trials(rig, truth, settings)
        with ThreadPoolExecutor(settings.jobs) as pool:
            live = {i: pool.submit(trials.attempt, *case) for i, case in enumerate(cases) if case[0].live}
            return [live[i].result() if i in live else trials.attempt(*case) for i, case in enumerate(cases)]


def summary(trials: dict[str, Trial]) -> str:
    """The size from which all are caught, and what the misses below it do to alpha."""
    sizes = list(trials)
    first = max((i + 1 for i, size in enumerate(sizes) if not trials[size].caught_by), default=0)
    parts = [f"{sizes[first]} by {trials[sizes[first]].caught_by}" if first < len(sizes) else "not caught"]
    if first > 0:
        parts.append(f"{sizes[first - 1]} missed, α {trials[sizes[first - 1]].error:.1%} off")
    return "; ".join(parts)


def demonstrate(settings: Settings) -> list[str]:
    cases = [(mistake, size) for mistake in MISTAKES for size in mistake.sizes
             if not settings.quick or size == mistake.required]
    failures = []
    for truth in TRUTHS[:1] if settings.quick else TRUTHS:
        print(f"The smallest size that is caught, on {truth} truth:")
        found: dict[str, dict[str, Trial]] = {}
        for (mistake, size), trial in zip(cases, try_on_truth(truth, cases, settings)):
            found.setdefault(mistake.name, {})[size] = trial
            if size == mistake.required and not trial.caught_by:
                failures.append(f"{mistake.name} ({size}) is not caught on {truth} truth")
        for name, trials in found.items():
            print(f"  {name:38} {summary(trials)}", flush=True)
    return failures
