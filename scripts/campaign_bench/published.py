"""The published campaign, from examples/, on a rig with a pressure controller."""

import statistics
import time
import tomllib
from collections import Counter

from .rig import ROOT, THREE_GASES, Json, Settings, alpha_error, campaign_failures, plan_text, simulated_rig, verdict


def published_plan() -> Json:
    return tomllib.loads((ROOT / "examples/published-campaign.toml").read_text())


def demonstrate(settings: Settings) -> list[str]:
    plan = published_plan()
    if settings.quick:
        plan |= {"compositions": ["He=0.1,Ar=0.9", *THREE_GASES[::2]], "repeats": 1}
    speed = settings.speed or 1000
    with simulated_rig(speed, settings.seed, "--control", "controller") as rig:
        began = time.monotonic()
        outcome = rig.start_plan(plan_text(**plan)).finish()
        wall = time.monotonic() - began
        failures = campaign_failures(outcome, len(plan["compositions"]) * plan["repeats"], len(plan["pressures"]))
        if outcome.code != 0:
            return failures
        if not rig.truth()["gas_off"]:
            failures.append("the gas is still on")
        if not outcome.result["mixing"]:
            failures.append("there is no comparison with the mixing theory")
        bench, polls = rig.sampled()
        samples = dict(rig.query("SELECT channel, count(*) FROM v_samples GROUP BY channel"))

    errors: dict[float, list[float]] = {}
    for run in outcome.result["runs"]:
        if run["alpha"] is not None:
            errors.setdefault(run["composition"].get("He", 0), []).append(alpha_error(run))
    print("x(He)  error of the mean alpha  worst run")
    for helium, repeats in sorted(errors.items()):
        print(f"{helium:5.1f}  {statistics.mean(repeats):+23.3%}  {max(repeats, key=abs):+9.3%}")
    points = sum(run["points"] or 0 for run in outcome.result["runs"])
    warned = Counter(warning.partition(":")[0] for fit in outcome.result["fits"] for warning in fit["warnings"])
    print(f"{points} points in {bench / 3600:.1f} h of bench time, {polls / bench:.2f} polls/s, at speed {speed:g}")
    scans = samples["heater_voltage"]  # the pressure is on the readout, and the bath's four wires take two relays
    print(f"{scans} scans, {2 * scans + 2 * samples['bath_temperature']} relay closures")
    print("warnings of the fits: " + (", ".join(f"{count} {kind}" for kind, count in warned.items()) or "none"))
    print(f"wall time {wall:.0f} s" + ("" if settings.quick else f"; target under 180 s: {verdict(wall < 180)}"))
    return failures
