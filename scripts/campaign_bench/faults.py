"""Each fault, striking a run at a random moment. The end must be a right alpha or a clear stop."""

import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from .rig import ALPHA_TOLERANCE, Outcome, Settings, alpha_error, plan_text, simulated_rig

PLAN = plan_text(compositions=["He=0.5,Ar=0.5"], pressures=[0.1, 0.3, 0.6, 0.9, 1.2])
RUN_TIME = 1000  # s, about; a fault starts within it
# The middle run is an ordinary one, between two controls.
TRANSIENT_PLAN = PLAN + plan_text(**{"method": "transient", "repeats": 3, "transient.hold": 240})
TRANSIENT_TIME = 1800

# The quick subset takes the first of each row.
FAULTS = [
    ["silence,on=meter,for=2min", "silence,on=mixer,for=2min", "silence,on=meter", "silence,on=Ar"],
    ["garbage,share=0.002", "garbage,on=meter", "garbage,on=mixer", "garbage,share=0.5,for=2min"],
    ["late,share=0.001", "late,on=He,share=0.002", "late,on=meter,share=1,for=10s", "late,share=0.2,size=0.01"],
    ["unplug", "unplug,on=meter", "unplug,on=mixer", "unplug,on=mixer,for=10h"],
    ["overload,for=1min", "overload", "overload,on=heater_current,for=1min", "overload,on=He,for=1min"],
    ["stuck-valve,on=He", "stuck-valve,on=Ar", "stuck-valve", "stuck-valve,on=He,for=3min"],
    ["empty-cylinder,on=He", "empty-cylinder,on=Ar", "empty-cylinder", "empty-cylinder,on=He,for=4min"],
    ["air-leak", "air-leak,size=0.3sccm", "air-leak,for=4min", "air-leak,size=20sccm,for=4min"],
    ["bath-drift", "bath-drift,size=-1", "bath-drift,size=20", "bath-drift,size=20,for=2min"],
]


def judge(outcome: Outcome, gas_flows: bool) -> tuple[str, str]:
    """The kind of ending, in capitals if it is a failure, and its details."""
    if gas_flows and "GAS MAY STILL BE FLOWING" not in outcome.stderr:
        return "GAS LEFT ON IN SILENCE", outcome.last_line
    runs = outcome.result.get("runs", [])
    if outcome.code != 0:
        if outcome.code not in (1, 3) or not outcome.last_line or any(run["status"] == "running" for run in runs):
            return "UNCLEAR STOP", f"exit {outcome.code}: {outcome.last_line}"
        return "clear stop", f"exit {outcome.code}: {outcome.last_line}"
    if any(run["alpha"] is None for run in runs):
        return "NO ALPHA", outcome.last_line
    error = max(map(alpha_error, runs), key=abs)
    if abs(error) <= ALPHA_TOLERANCE:
        return "fallback" if "uses the steady method" in outcome.stderr else "right alpha", f"{error:+.2%}"
    return "WRONG ALPHA", f"{error:+.2%}, with the warnings {[fit['warnings'] for fit in outcome.result['fits']]}"


def suffer(plan: str, fault: str, speed: float, seed: int) -> tuple[str, str]:
    with simulated_rig(speed, seed) as rig:
        job = rig.start_plan(plan)
        rig.tell(f"fault {fault}")
        return judge(job.finish(600), rig.gas_flows())


def demonstrate(settings: Settings) -> list[str]:
    chosen = [row[0] for row in FAULTS] if settings.quick else [fault for row in FAULTS for fault in row * 2]
    return strike(settings, PLAN, RUN_TIME, chosen, settings.speed or 250)


def demonstrate_transient(settings: Settings) -> list[str]:
    if settings.quick:
        print("not part of the quick subset")
        return []
    return strike(settings, TRANSIENT_PLAN, TRANSIENT_TIME, sum(FAULTS, []), settings.speed or 50)


def strike(settings: Settings, plan: str, within: int, chosen: list[str], speed: float) -> list[str]:
    generator = random.Random(settings.seed)
    timed = [f"{fault},at={generator.randrange(within)}" for fault in chosen]
    with ThreadPoolExecutor(settings.jobs) as pool:
        endings = list(pool.map(lambda fault: suffer(plan, fault, speed, settings.seed), timed))

    for fault, (ending, details) in zip(timed, endings):
        print(f"{fault:42} {ending:12} {details[:150]}")
    print(", ".join(f"{count} {ending}" for ending, count in Counter(ending for ending, _ in endings).items()),
          f"at speed {speed:g}")
    return [f"{fault}: {ending}: {details}" for fault, (ending, details) in zip(timed, endings) if ending.isupper()]
