"""Accidents at random moments. Each campaign meets several, is resumed after each, and is then left to finish."""

import json
import random
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from .accidents import ACCIDENTS, HANG, KILL, SLEEP, Accident, Scene, guards_of
from .rig import THREE_GASES, Job, Json, Rig, Settings, campaign_failures, plan_text, simulated_rig, verdict, wait_for

PRESSURES = [0.2, 0.6, 1.2]
PLAN = plan_text(compositions=THREE_GASES, pressures=PRESSURES)
ACCIDENTS_PER_CAMPAIGN = 5
LONGEST_LIFE = 2.5  # s of wall time, well above the second of samples that may be lost


@dataclass(frozen=True)
class Ending:
    accident: Accident
    gas_was_on: bool
    gas_is_on: bool
    marked: bool
    seconds: float  # of wall time, from the accident until the run and its guard are gone
    lost: float  # s of wall time, of samples


@dataclass
class Tally:
    endings: list[Ending] = field(default_factory=list)
    campaigns: int = 0
    watched: float = 0  # s of wall time for which healthy runs were under guard
    false_hangs: int = 0
    false_gaps: int = 0
    failures: list[str] = field(default_factory=list)


def alive(pid: int) -> bool:
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def live_status(rig: Rig, since: float) -> Json | None:
    """What the process last said of itself, if it had begun to sample."""
    try:
        status = dict(json.loads((rig.folder / "knudsen.db-live/status.json").read_text()))
    except FileNotFoundError:
        return None
    return status if status["updated"] > since and status["state"] not in ("starting", "finishing") else None


def listing(rig: Rig) -> Json:
    outcome = rig.start("runs").finish()
    if outcome.code != 0:
        raise AssertionError(f"`runs` fails: {outcome.last_line}")
    return outcome.result


def check_store(rig: Rig, runs: list[Json]) -> None:
    if any(run["status"] == "running" for run in runs):
        raise AssertionError("a run is still listed as running")
    if runs and (findings := rig.query("PRAGMA integrity_check") + rig.query("PRAGMA foreign_key_check")) != [("ok",)]:
        raise AssertionError(f"SQLite finds {findings[:3]}")


def seconds_lost(rig: Rig, status: Json, launched: float, killed: float, speed: float) -> float:
    # The store is new, so the campaign's nth run has id n.
    sql = "SELECT coalesce(max(time), 0) FROM v_samples WHERE run = ? AND channel = 'pressure'"
    stored_at = status["updated"] + (rig.query(sql, status["run_number"])[0][0] - status["time"]) / speed
    return float(max(killed - max(stored_at, launched), 0))


def suffer(accident: Accident, scene: Scene, launched: float, speed: float, tally: Tally) -> list[Json]:
    """Checks what the accident leaves, and makes the rig ready again. Gives the store's runs."""
    rig, job = scene.rig, scene.job
    gas_was_on = not rig.truth()["gas_off"]
    guards = guards_of(job)
    struck = time.time()
    accident.strike(scene)
    if not wait_for(lambda: job.process.poll() is not None and not any(map(alive, guards)), 60):
        raise AssertionError("a minute later the run or its guard is still there")
    seconds = time.time() - struck
    job.finish()
    status = live_status(rig, launched) if accident is KILL else None

    # The mark first: a guard that was just started again may yet shut off the gas, but nothing turns it on.
    found = listing(rig)
    gas_is_on = rig.gas_flows()
    marked = found["gas_unconfirmed"]
    lost = seconds_lost(rig, status, launched, struck, speed) if status else 0
    tally.endings.append(Ending(accident, gas_was_on, gas_is_on, marked, seconds, lost))
    if gas_is_on and not marked:
        raise AssertionError("THE GAS IS ON, AND NOBODY IS TOLD")
    if (gas_is_on or marked) and not accident.may_leave_gas_on:
        raise AssertionError("the gas is not confirmed off")
    check_store(rig, found["runs"])

    rig.tell("repair")
    if marked and (rig.start("safe").finish().code != 0 or listing(rig)["gas_unconfirmed"] or rig.gas_flows()):
        raise AssertionError("`safe` does not end it")
    return sorted(found["runs"], key=lambda run: int(run["id"]))


def taken_points(rig: Rig) -> set[tuple[float, ...]]:
    return set(rig.query("SELECT run, target_pressure, start, stop FROM windows WHERE kind = 'point'"))


def launch(rig: Rig, runs: list[Json], stream: int | None = None) -> Job:
    return rig.start("resume", str(runs[-1]["id"]), stream=stream) if runs else rig.start_plan(PLAN, stream)


def await_moment(accident: Accident, scene: Scene, launched: float, tally: Tally) -> bool:
    """False if the run has ended by itself. A plain kill may also strike a run that is still starting."""
    def ended() -> bool:
        return scene.job.process.poll() is not None

    if accident is not KILL and not wait_for(lambda: ended() or live_status(scene.rig, launched) is not None, 30):
        return False
    began = time.time()
    wait_for(ended, scene.generator.uniform(0, LONGEST_LIFE))
    tally.watched += time.time() - began
    return not ended() and (accident is KILL or live_status(scene.rig, launched) is not None)


def torment_campaign(accidents: list[Accident], speed: float, generator: random.Random, tally: Tally) -> None:
    """Takes its accidents off the list."""
    with simulated_rig(speed, generator.randrange(10**6)) as rig:
        runs: list[Json] = []
        taken: set[tuple[float, ...]] = set()
        suffered: list[Accident] = []
        while accidents and len(suffered) < ACCIDENTS_PER_CAMPAIGN:
            accident = accidents[-1]
            with accident.streams() as (stream, far_end):
                launched = time.time()
                scene = Scene(rig, launch(rig, runs, stream), generator, far_end)
                if not await_moment(accident, scene, launched, tally):
                    scene.job.process.terminate()
                    tally.false_hangs += scene.job.finish().code == -9
                    runs = listing(rig)["runs"]
                    break
                suffered.append(accidents.pop())
                try:
                    runs = suffer(accident, scene, launched, speed, tally)
                except AssertionError as failure:
                    tally.failures.append(f"{accident.name}: {failure}")
                    return
            taken |= taken_points(rig) if runs else set()

        launched = time.time()
        outcome = launch(rig, runs).finish()
        tally.watched += time.time() - launched
        tally.campaigns += 1
        tally.false_hangs += outcome.code == -9
        gaps = rig.query("SELECT count(*) FROM v_events WHERE message LIKE 'no samples for%'")[0][0]
        tally.false_gaps += max(gaps - suffered.count(SLEEP), 0)
        if "nothing to resume" not in outcome.last_line:
            tally.failures += campaign_failures(outcome, len(THREE_GASES), len(PRESSURES))
        final = taken_points(rig)
        if not taken <= final or len(final) != len({point[:2] for point in final}):
            tally.failures.append("a finished point was lost or taken twice")
        if rig.gas_flows():
            tally.failures.append("the gas is on after the resumed campaign")


def torment(accidents: list[Accident], speed: float, seed: int) -> Tally:
    tally = Tally()
    generator = random.Random(seed)
    while accidents and not tally.failures:
        torment_campaign(accidents, speed, generator, tally)
    return tally


def print_endings(endings: list[Ending]) -> None:
    print(f"{'accident':28}{'times':>6}{'gas was on':>12}{'off':>5}{'marked':>8}{'slowest':>10}")
    for accident in ACCIDENTS:
        own = [ending for ending in endings if ending.accident is accident]
        print(f"{accident.name:28}{len(own):6}{sum(ending.gas_was_on for ending in own):12}"
              f"{sum(not ending.gas_is_on for ending in own):5}{sum(ending.marked for ending in own):8}"
              f"{max((ending.seconds for ending in own), default=0):8.2f} s")
    for accident, target in (KILL, 3), (HANG, 10):
        slowest = max((ending.seconds for ending in endings if ending.accident is accident), default=0)
        print(f"{accident.name}: gas off and guard gone within {target} s: {verdict(slowest <= target)}")


def demonstrate(settings: Settings) -> list[str]:
    speed, jobs = settings.speed or 500, settings.jobs
    deck = [ACCIDENTS[i % len(ACCIDENTS)] for i in range(len(ACCIDENTS) if settings.quick else 200)]
    random.Random(settings.seed).shuffle(deck)
    with ThreadPoolExecutor(jobs) as pool:
        tallies = list(pool.map(lambda job: torment(deck[job::jobs], speed, 1000 * settings.seed + job), range(jobs)))

    endings = [ending for tally in tallies for ending in tally.endings]
    false_hangs = sum(tally.false_hangs for tally in tallies)
    print(f"{len(endings)} accidents in {sum(tally.campaigns for tally in tallies)} campaigns at speed {speed:g}")
    print_endings(endings)
    print(f"most samples lost to a kill: {max((ending.lost for ending in endings), default=0):.2f} s of wall time")
    print(f"in {sum(tally.watched for tally in tallies):.0f} s of healthy running, {false_hangs} runs were taken "
          f"for hung and {sum(tally.false_gaps for tally in tallies)} stalls for a sleep")
    return ([failure for tally in tallies for failure in tally.failures]
            + [f"a kill lost {ending.lost:.2f} s of samples" for ending in endings if ending.lost > 1]
            + ["a healthy run was killed"] * false_hangs)
