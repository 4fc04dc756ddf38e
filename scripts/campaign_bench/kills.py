"""kill -9 at random moments. Each campaign is killed and resumed several times, then left to finish."""

import json
import random
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from .rig import THREE_GASES, Job, Json, Rig, Settings, campaign_failures, plan_text, simulated_rig, verdict, wait_for

PRESSURES = [0.2, 0.6, 1.2]
PLAN = plan_text(compositions=THREE_GASES, pressures=PRESSURES)
KILLS_PER_CAMPAIGN = 5
LONGEST_LIFE = 2.5  # s of wall time, well above the second of samples that may be lost


@dataclass
class Tally:
    lost: list[float] = field(default_factory=list)  # s of wall time, for each kill
    safing: list[float] = field(default_factory=list)  # likewise, until the gas is off and the guard gone
    gas_was_on: int = 0
    campaigns: int = 0
    failures: list[str] = field(default_factory=list)


def children(pid: int) -> list[int]:
    found: list[int] = []
    for listing in Path(f"/proc/{pid}/task").glob("*/children"):
        try:
            found += map(int, listing.read_text().split())
        except OSError:
            pass  # that thread has just ended
    return found


def alive(pid: int) -> bool:
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def live_status(rig: Rig, since: float) -> Json | None:
    """What the killed process last said of itself, if it had begun to sample."""
    try:
        status = dict(json.loads((rig.folder / "knudsen.db-live/status.json").read_text()))
    except FileNotFoundError:
        return None
    return status if status["updated"] > since and status["state"] not in ("starting", "finishing") else None


def kill(rig: Rig, job: Job, launched: float, speed: float, tally: Tally) -> list[Json]:
    """Kills the job and checks what is left. Gives the store's runs."""
    guards = children(job.process.pid)
    gas_was_on = not rig.truth()["gas_off"]
    job.process.kill()
    killed = time.time()
    job.finish()
    status = live_status(rig, launched)
    if not wait_for(lambda: not any(map(alive, guards)) and rig.truth()["gas_off"], 20):
        tally.failures.append("20 s after a kill the gas is on, or the guard is still there")
    tally.safing.append(time.time() - killed)
    tally.gas_was_on += gas_was_on
    tally.lost.append(0)
    if not (rig.folder / "knudsen.db").exists():
        return []

    listing = rig.start("runs").finish()
    if listing.code != 0:
        tally.failures.append(f"after a kill, `runs` fails: {listing.last_line}")
        return []
    runs = sorted(listing.result["runs"], key=lambda run: int(run["id"]))
    if any(run["status"] not in ("complete", "interrupted") for run in runs):
        tally.failures.append(f"after a kill the runs are {[run['status'] for run in runs]}")
    findings = rig.query("PRAGMA integrity_check") + rig.query("PRAGMA foreign_key_check")
    if findings != [("ok",)]:
        tally.failures.append(f"after a kill SQLite finds {findings[:3]}")
    if status:
        # The store is new, so the campaign's nth run has id n.
        sql = "SELECT coalesce(max(time), 0) FROM v_samples WHERE run = ? AND channel = 'pressure'"
        stored = rig.query(sql, status["run_number"])[0][0]
        stored_at = status["updated"] + (stored - status["time"]) / speed
        tally.lost[-1] = max(killed - max(stored_at, launched), 0)
    return runs


def taken_points(rig: Rig) -> set[tuple[float, ...]]:
    return set(rig.query("SELECT run, target_pressure, start, stop FROM windows WHERE kind = 'point'"))


def torment_campaign(kills: int, speed: float, generator: random.Random, tally: Tally) -> None:
    with simulated_rig(speed, generator.randrange(10**6)) as rig:
        runs: list[Json] = []
        taken: set[tuple[float, ...]] = set()
        while True:
            launched = time.time()
            job = rig.start("resume", str(runs[-1]["id"])) if runs else rig.start_plan(PLAN)
            if kills == 0 or wait_for(lambda: job.process.poll() is not None, generator.uniform(0, LONGEST_LIFE)):
                break
            runs = kill(rig, job, launched, speed, tally)
            taken |= taken_points(rig) if runs else set()
            kills -= 1

        outcome = job.finish()
        tally.campaigns += 1
        tally.failures += campaign_failures(outcome, len(THREE_GASES), len(PRESSURES))
        if outcome.code != 0:
            return
        final = taken_points(rig)
        if not taken <= final or len(final) != len({point[:2] for point in final}):
            tally.failures.append("a finished point was lost or taken twice")
        if not rig.truth()["gas_off"]:
            tally.failures.append("the gas is on after the resumed campaign")


def torment(kills: int, speed: float, seed: int) -> Tally:
    tally = Tally()
    generator = random.Random(seed)
    while len(tally.lost) < kills and not tally.failures:
        torment_campaign(min(kills - len(tally.lost), KILLS_PER_CAMPAIGN), speed, generator, tally)
    return tally


def demonstrate(settings: Settings) -> list[str]:
    wanted, jobs = (8, min(settings.jobs, 2)) if settings.quick else (200, settings.jobs)
    speed = settings.speed or 500
    with ThreadPoolExecutor(jobs) as pool:
        tallies = list(pool.map(
            lambda job: torment(len(range(job, wanted, jobs)), speed, 1000 * settings.seed + job), range(jobs)))

    lost = [seconds for tally in tallies for seconds in tally.lost]
    slowest = max((seconds for tally in tallies for seconds in tally.safing), default=0)
    failures = [failure for tally in tallies for failure in tally.failures]
    print(f"{len(lost)} kills, {sum(tally.gas_was_on for tally in tallies)} with the gas on, "
          f"in {sum(tally.campaigns for tally in tallies)} campaigns at speed {speed:g}")
    print(f"most samples lost: {max(lost, default=0):.2f} s of wall time")
    print(f"gas off and guard gone within {slowest:.2f} s; target 3 s: {verdict(slowest <= 3)}")
    return failures + [f"a kill lost {seconds:.2f} s of samples" for seconds in lost if seconds > 1]
