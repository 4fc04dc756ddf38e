"""The bench time of the settling test, against the shortest fixed dwell that gives as small an error in alpha."""

import math
from dataclasses import dataclass

from .published import published_plan
from .rig import THREE_GASES, Json, Settings, alpha_error, campaign_failures, plan_text, simulated_rig, verdict

DWELLS = [60, 85, 120, 170, 240, 340, 480, 680]  # s


@dataclass(frozen=True)
class Trial:
    bench: float  # s
    error: float  # r.m.s. over the runs
    failures: list[str]


def try_plan(label: str, plan: Json, settings: Settings) -> Trial:
    with simulated_rig(settings.speed or 2000, settings.seed, "--control", "controller") as rig:
        outcome = rig.start_plan(plan_text(**plan)).finish()
        failures = campaign_failures(outcome, len(plan["compositions"]) * plan["repeats"], len(plan["pressures"]))
        if outcome.code != 0 or any(run["alpha"] is None for run in outcome.result["runs"]):
            print(f"{label:32} no result: {outcome.last_line}")
            return Trial(math.nan, math.inf, failures)
        bench, polls = rig.sampled()
    errors = [alpha_error(run) for run in outcome.result["runs"]]
    error = math.sqrt(sum(error**2 for error in errors) / len(errors))
    print(f"{label:32} {bench / 3600:6.2f} h  {error:8.4%}  {polls / bench:5.2f} polls/s", flush=True)
    return Trial(bench, error, failures)


def matching_bench_time(goal: float, plan: Json, averaged: float, dwells: list[int], settings: Settings) -> float:
    """Climbs the dwells until one reaches the goal, and interpolates in the logarithm of the error."""
    before = None
    for dwell in dwells:
        label = f"dwell {dwell} s, last {averaged:.0%} averaged"
        trial = try_plan(label, plan | {"dwell": dwell, "dwell_averaged": averaged}, settings)
        if trial.error <= goal and before and math.isfinite(before.error):
            share = math.log(before.error / goal) / math.log(before.error / trial.error)
            return before.bench + share * (trial.bench - before.bench)
        if trial.error <= goal:
            return trial.bench
        before = trial
    return math.inf


def demonstrate(settings: Settings) -> list[str]:
    plan = published_plan()
    plan |= {"compositions": THREE_GASES, "repeats": 2}
    if settings.quick:
        plan |= {"compositions": THREE_GASES[:1], "repeats": 1, "pressures": plan["pressures"][::3]}
    print(f"{'plan':32} {'bench':>8}  {'error':>8}")
    adaptive = try_plan("the settling test", plan, settings)
    if adaptive.failures:
        return adaptive.failures

    dwells = DWELLS[::2] if settings.quick else DWELLS
    fractions = [0.5] if settings.quick else [0.5, 0.2]
    fixed = min(matching_bench_time(adaptive.error, plan, averaged, dwells, settings) for averaged in fractions)
    if math.isinf(fixed):
        print(f"no dwell up to {dwells[-1]} s reaches that error")
    else:
        print(f"the shortest dwell with that error takes {fixed / 3600:.2f} h")
        print(f"ratio of bench times {adaptive.bench / fixed:.2f}; "
              f"target at most 0.5: {verdict(adaptive.bench <= fixed / 2)}")
    return []
