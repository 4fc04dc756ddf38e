"""Resident memory over a day of polling every channel ten times a second."""

import re
import time
from pathlib import Path

from .published import published_plan
from .rig import THREE_GASES, Settings, campaign_failures, plan_text, simulated_rig, verdict


def resident_megabytes(pid: int) -> tuple[float, float] | None:
    """Now and at its peak; None once the process has ended."""
    text = Path(f"/proc/{pid}/status").read_text()
    now, peak = (re.search(rf"{key}:\s*(\d+) kB", text) for key in ("VmRSS", "VmHWM"))
    return (int(now[1]) * 1.024e-3, int(peak[1]) * 1.024e-3) if now and peak else None


def demonstrate(settings: Settings) -> list[str]:
    pressures = published_plan()["pressures"]
    if settings.quick:
        gases, repeats, pressures, dwell = THREE_GASES[2:], 1, pressures[-3:], 240
    else:
        gases, repeats, dwell = THREE_GASES, 4, 600  # 12 runs of 12 steps are 24 h
    plan = plan_text(compositions=gases, pressures=pressures, repeats=repeats, dwell=dwell, sample_interval=0.1)
    speed = settings.speed or 250

    with simulated_rig(speed, settings.seed, "--control", "controller") as rig:
        job = rig.start_plan(plan)
        history = []
        while reading := resident_megabytes(job.process.pid):
            history.append(reading)
            time.sleep(0.05)
        outcome = job.finish()
        failures = campaign_failures(outcome, len(gases) * repeats, len(pressures))
        if outcome.code != 0:
            return failures
        bench, polls = rig.sampled()
        samples = rig.query("SELECT sum(samples) FROM v_runs")[0][0]
        store = (rig.folder / "knudsen.db").stat().st_size

    quarters = [max(now for now, _ in history[len(history) * i // 4:len(history) * (i + 1) // 4]) for i in range(4)]
    peak = history[-1][1]
    print(f"{bench / 3600:.1f} h of bench time at speed {speed:g}: {samples} samples in {store / 1e6:.0f} MB")
    print(f"{polls / bench:.2f} polls/s of every channel; target 10: {verdict(polls / bench > 9.5)}")
    print("most resident memory in each quarter: " + ", ".join(f"{size:.1f}" for size in quarters) + " MB")
    print(f"peak {peak:.1f} MB; target under 50 MB: {verdict(peak < 50)}")
    if not settings.quick:
        print(f"growth from the second quarter to the third {quarters[2] - quarters[1]:+.1f} MB; "
              f"flat within 1 MB: {verdict(quarters[2] - quarters[1] < 1)}")
    return failures
