"""The transient method: the published campaign in one night, and heaters that it may have to give up on."""

import math
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from .published import published_plan
from .rig import ROOT, Json, Rig, Settings, alpha_error, campaign_failures, plan_text, simulated_rig, verdict

MOST_ERROR = 0.002
MOST_SIGMAS = 4
CONTROLLER = ("--control", "controller")
SLOW = ("--slow-lag", "5%,120s")
HEATERS = [("--heater-lag", "10s", *SLOW), ("--heater-lag", "15s"), ("--heater-lag", "20s", *SLOW)]
HARD_HEATERS = [("--heater-lag", "5s", *SLOW), ("--heater-lag", "60s", *SLOW), ("--dead-time", "2s"),
                ("--dead-time", "8s")]


@dataclass
class Night:
    """One campaign. The lists are of its runs by the transient method."""

    name: str
    failures: list[str]
    hours: float = 0
    estimate: float = 0  # of the hours, by --dry-run
    fallback: str = ""
    retakes: int = 0
    worst: float = 0  # error of any run
    errors: list[float] = field(default_factory=list)
    sigmas: list[float] = field(default_factory=list)
    refit: float = 0  # s, for the last run, which as a control takes longest


def transient_plan() -> Json:
    plan = tomllib.loads((ROOT / "examples/transient-campaign.toml").read_text())
    return {key: value for key, value in plan.items() if key != "transient"}  # which holds only comments


def refit_time(rig: Rig, run: int) -> float:
    began = time.monotonic()
    outcome = rig.start("fit", str(run)).finish()
    return time.monotonic() - began if outcome.code == 0 else math.inf


def measure(plan: Json, flags: tuple[str, ...], speed: float, seed: int) -> Night:
    with simulated_rig(speed, seed, *flags) as rig:
        outcome = rig.start_plan(plan_text(**plan)).finish()
        runs = len(plan["compositions"]) * plan["repeats"]
        night = Night(" ".join(flags), campaign_failures(outcome, runs, len(plan["pressures"])))
        if outcome.code != 0:
            return night
        night.hours = rig.sampled()[0] / 3600
        night.estimate = rig.start("run", "plan.toml", "--rig", "rig.toml", "--dry-run").finish().result["time"] / 3600
        night.refit = refit_time(rig, runs)
        fast = {row[0] for row in rig.query("SELECT run FROM v_events WHERE kind = 'response'")}
    said = [line for line in outcome.stderr.splitlines() if "transient:" in line]
    night.fallback = next((line for line in said if "uses the steady method" in line), "")
    night.retakes = sum("taken again" in line for line in said)
    for run in outcome.result["runs"]:
        error = alpha_error(run)
        night.worst = max(night.worst, abs(error))
        if run["id"] in fast:
            night.errors.append(error)
            night.sigmas.append(abs(error) / (1 + error) * run["alpha"] / run["u_alpha"])
            if night.sigmas[-1] > MOST_SIGMAS:
                night.failures.append(f"run {run['id']} is off by {error:+.3%}, or {night.sigmas[-1]:.1f} u_alpha")
        elif "method" in plan and not night.fallback:
            night.failures.append(f"run {run['id']} was not by the transient method, and nothing said so")
    return night


def describe(night: Night) -> None:
    print(f"{night.name}\n  {night.hours:.2f} h, where --dry-run gave {night.estimate:.2f} h; "
          f"worst run {night.worst:.3%}; {night.retakes} taken again")
    if night.errors:
        rms = math.sqrt(sum(error**2 for error in night.errors) / len(night.errors))
        print(f"  {len(night.errors)} transient runs: r.m.s. {rms:.3%}, worst {max(night.sigmas):.1f} u_alpha; "
              f"the last is refitted in {night.refit:.2f} s")
    if night.fallback:
        print(f"  {night.fallback}")


def judge_targets(nights: list[Night], steady: list[Night], by_flow: Night) -> list[str]:
    for fast, slow in zip(nights, steady):
        print(f"{fast.name}: {fast.hours:.1f} h against {slow.hours:.1f} h by the steady method, a ratio of "
              f"{fast.hours / max(slow.hours, 1e-9):.2f}; the steady method's worst run is {slow.worst:.3%} off")
    print(f"at most 8 h: {verdict(all(0 < night.hours <= 8 for night in nights))}")
    nights = [*nights, by_flow]
    print(f"--dry-run within 20 %: {verdict(all(abs(n.estimate - n.hours) <= 0.2 * n.hours for n in nights))}")
    print(f"refitting under 0.5 s: {verdict(all(night.refit < 0.5 for night in nights))}")
    sigmas = [sigma for night in nights for sigma in night.sigmas]
    covered = sum(sigma <= 1.96 for sigma in sigmas)
    print(f"alpha ± 1.96 u_alpha covers the truth in {covered} of {len(sigmas)} runs")
    return [] if len(sigmas) >= 100 and covered >= 0.9 * len(sigmas) else ["too few intervals cover the truth"]


def demonstrate(settings: Settings) -> list[str]:
    # A busy machine reads the instruments at uneven moments. That noise grows with the speed, and may force a
    # fallback; so the quick subset holds each alpha only to its own uncertainty.
    speed = settings.speed or (150 if settings.quick else 25)
    plan = transient_plan()
    short = plan | {"compositions": ["Ar", "He=0.3,Ar=0.7", "He"], "repeats": 1}
    if settings.quick:
        short |= {"pressures": [0.2, 0.4, 0.6, 0.9, 1.2], "transient.hold": 300,
                  "averaging.target_uncertainty": 0.01}
        brief = short | {"compositions": ["He"], "pressures": [0.2, 0.6, 1.2], "transient.hold": 240}
        trials = [(short, (*CONTROLLER, "--slow-lag", "5%,60s")), (brief, CONTROLLER + HARD_HEATERS[-1])]
    else:
        by_flow = plan | {"repeats": 1, "pressures": plan["pressures"][3:]}
        trials = [*((plan, CONTROLLER + heater) for heater in HEATERS), (by_flow, ("--control", "flow", *SLOW)),
                  *((short, CONTROLLER + heater) for heater in HARD_HEATERS)]
    with ThreadPoolExecutor(settings.jobs) as pool:
        jobs = [pool.submit(measure, *trial, speed, settings.seed + number) for number, trial in enumerate(trials)]
        steady_jobs = [pool.submit(measure, published_plan(), CONTROLLER + heater, 250, settings.seed)
                       for heater in HEATERS if not settings.quick]
    nights = [job.result() for job in jobs]
    for night in nights:
        describe(night)
    failures = [] if nights[-1].fallback else ["a dead time of 8 s went unnoticed"]
    if not settings.quick:
        failures += [f"{night.name}: a transient run is off by {error:+.3%}"
                     for night in nights for error in night.errors if abs(error) > MOST_ERROR]
        steady = [job.result() for job in steady_jobs]
        failures += judge_targets(nights[:len(HEATERS)], steady, nights[len(HEATERS)])
        nights += steady
    return failures + [f"{night.name}: {failure}" for night in nights for failure in night.failures]
