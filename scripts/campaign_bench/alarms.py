"""Rigs of many kinds, each rightly described. Hardly a run may be told that its description is wrong."""

import itertools
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from .mistakes import TRUTHS, complaints, heading, speed_of
from .rig import Settings, plan_text, simulated_rig

RUNS_OF_A_RIG = 5
MOST_ALARMS = 0.02
# The second line is the judgements of `check`, which begin with their channel. Excess scatter is false only under
# the true model: the 1/q law really does not describe kinetic points.
ALARMS = ("swapped", "pressure scale", "pumping speeds", "gas resistance",
          "pressure", "heater power", "heater temperature", "bath", "flow",
          "true model's excess scatter", "true model's gas resistance",
          "verdict below", "verdict above", "verdict irregular")


def heard_by_runs(truth: str, seed: int, speed: float) -> list[set[str]]:
    """The kinds of warning for each run of one campaign. One that names no run counts for all."""
    draw = random.Random(seed)
    top = draw.choice([0.6, 1.2, 1.2, 2.0])
    speeds = ",".join(f"{gas}={draw.uniform(50, 160) / max(top, 1):.1f}L/s" for gas in ("He", "Ar"))
    flags = ["--model", truth, "--pumping-speed", speeds, "--noise", str(draw.choice([0.5, 1, 1, 3])),
             "--t-hot", f"{draw.uniform(320, 380):.1f}", "--r-hot", f"{draw.uniform(3, 6):.2f}mm"]
    count = draw.choice([4, 6, 8, 12])
    plan = plan_text(compositions=["Ar", "He=0.25,Ar=0.75", "He=0.5,Ar=0.5", "He=0.75,Ar=0.25", "He"],
                     pressures=[round(top * (0.2 + 0.8 * i / (count - 1)), 3) for i in range(count)],
                     order=draw.choice(["up", "down", "random"]))
    with simulated_rig(speed, seed, *flags) as rig:
        outcome = rig.start_plan(plan).finish()
        if outcome.code != 0:
            raise RuntimeError(f"a right campaign failed (seed {seed}): {outcome.last_line}")
        true_model = rig.start("fit", f"1-{RUNS_OF_A_RIG}", "--model", truth).finish()
    of_all = {heading(line) for line in complaints(outcome) if not line.startswith("warning: run")}
    of_all.add(f"verdict {outcome.result['mixing']['verdict']}")
    return [of_all | set(map(heading, fit["warnings"])) | {f"true model's {heading(text)}" for text in true["warnings"]}
            for fit, true in zip(outcome.result["fits"], true_model.result["fits"])]


def demonstrate(settings: Settings) -> list[str]:
    rigs = 1 if settings.quick else 100 // RUNS_OF_A_RIG
    seeds = itertools.count(1000 * settings.seed)
    with ThreadPoolExecutor(settings.jobs) as pool:
        campaigns = {truth: [pool.submit(heard_by_runs, truth, next(seeds), speed_of(settings)) for _ in range(rigs)]
                     for truth in TRUTHS}
    alarmed = total = 0
    for truth in TRUTHS:
        runs = [kinds for campaign in campaigns[truth] for kinds in campaign.result()]
        count = sum(any(kind.startswith(ALARMS) for kind in kinds) for kinds in runs)
        heard = Counter(kind for kinds in runs for kind in kinds)
        print(f"{truth} truth: {count} of {len(runs)} runs raise an alarm. All their warnings: {dict(heard)}")
        alarmed += count
        total += len(runs)
    return [f"{alarmed} of {total} right runs raise an alarm"] if alarmed > max(MOST_ALARMS * total, 1) else []
