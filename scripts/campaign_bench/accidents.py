"""The ways in which a night goes wrong. Each strikes a live run, and returns when that has ended or is bound to."""

import contextlib
import fcntl
import os
import random
import shutil
import signal
import sqlite3
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterator

from .rig import ROOT, Job, Rig, wait_for

CTRL_S = b"\x13"


@dataclass(frozen=True)
class Scene:
    rig: Rig
    job: Job
    generator: random.Random
    far_end: int  # of the run's terminal or pipe, if it has one


def guards_of(job: Job) -> list[int]:
    pid = job.process.pid
    try:
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return [int(child) for child in children if Path(f"/proc/{child}/comm").read_text() == "knudsen-guard\n"]
    except OSError:
        return []  # it has just ended


def signal_guards(guards: list[int], number: int) -> None:
    for guard in guards:
        with contextlib.suppress(ProcessLookupError):
            os.kill(guard, number)


def abort(scene: Scene) -> None:
    code = scene.rig.start("abort").finish().code
    if code == 0 and not scene.rig.truth()["gas_off"]:
        raise AssertionError("`abort` exits with 0, and the gas is on")


def kill(scene: Scene) -> None:
    scene.job.process.kill()


def hang(scene: Scene) -> None:
    scene.job.process.send_signal(signal.SIGSTOP)


def kill_guard_then_run(scene: Scene) -> None:
    signal_guards(guards_of(scene.job), signal.SIGKILL)
    time.sleep(scene.generator.uniform(0, 1))
    kill(scene)


def kill_both(scene: Scene) -> None:
    hang(scene)
    signal_guards(guards_of(scene.job), signal.SIGKILL)
    kill(scene)


def unplug_then_abort(scene: Scene) -> None:
    scene.rig.tell("fault unplug,on=mixer,for=100h")
    abort(scene)


def stick_valves_then_kill(scene: Scene) -> None:
    scene.rig.tell("fault stuck-valve")
    kill(scene)


def delete_folder_then_abort(scene: Scene) -> None:
    shutil.rmtree(scene.rig.folder / "knudsen.db-live", ignore_errors=True)
    abort(scene)


def lock_store_then_terminate(scene: Scene) -> None:
    with contextlib.closing(sqlite3.connect(scene.rig.folder / "knudsen.db", timeout=30)) as store:
        store.execute("BEGIN EXCLUSIVE")
        scene.job.process.terminate()
        if not wait_for(lambda: bool(scene.rig.truth()["gas_off"]), 10):
            raise AssertionError("the shut-off waits for the store")


def lose_store(scene: Scene, lose: Callable[[Path], object]) -> None:
    """The store that the run saves is put in its place, for the campaign to go on with."""
    store = scene.rig.folder / "knudsen.db"
    samples = "SELECT count(*) FROM v_samples"
    before = scene.rig.query(samples)
    lose(store)
    if not wait_for(lambda: scene.job.process.poll() is not None, 60):
        raise AssertionError("the run goes on without its store")
    saved = list(store.parent.glob("knudsen-saved-*.db"))
    if len(saved) != 1:
        raise AssertionError(f"{len(saved)} stores were saved")
    saved[0].replace(store)
    if scene.rig.query(samples) < before:
        raise AssertionError("the saved store lacks samples")


def move_store(scene: Scene) -> None:
    lose_store(scene, lambda store: store.replace(store.with_name("moved.db")))


def delete_store(scene: Scene) -> None:
    lose_store(scene, Path.unlink)


def overwrite_store(scene: Scene) -> None:
    lose_store(scene, lambda store: shutil.copyfile(ROOT / "tests/data/format-1.db", store))


def sleep_then_terminate(scene: Scene) -> None:
    guards = guards_of(scene.job)
    signal_guards(guards, signal.SIGSTOP)
    hang(scene)
    time.sleep(scene.generator.uniform(3, 12))
    signal_guards(guards, signal.SIGCONT)
    scene.job.process.send_signal(signal.SIGCONT)
    time.sleep(scene.generator.uniform(0, 1))
    scene.job.process.terminate()


def type_abort(scene: Scene) -> None:
    os.write(scene.far_end, b"a\n")
    if not wait_for(lambda: not (scene.rig.folder / "knudsen.db-live").exists(), 30):
        raise AssertionError("the run waits for its terminal")
    scene.job.process.terminate()


def terminate(scene: Scene) -> None:
    scene.job.process.terminate()


@dataclass(frozen=True)
class Accident:
    name: str
    strike: Callable[[Scene], None]
    may_leave_gas_on: bool = False
    output: str = "file"

    @contextlib.contextmanager
    def streams(self) -> Iterator[tuple[int | None, int]]:
        """The run's end of its stalled terminal or pipe, and the far end."""
        if self.output == "file":
            yield None, -1
            return
        far, near = os.openpty() if self.output == "terminal" else os.pipe()
        if self.output == "terminal":
            os.write(far, CTRL_S)
        else:
            os.write(near, bytes(fcntl.fcntl(near, fcntl.F_GETPIPE_SZ)))
        try:
            yield near, far
        finally:
            os.close(near)
            os.close(far)


KILL = Accident("kill -9", kill)
HANG = Accident("kill -STOP", hang)
SLEEP = Accident("both stopped, then SIGTERM", sleep_then_terminate)
ACCIDENTS = [
    KILL,
    HANG,
    SLEEP,
    Accident("guard killed, then run", kill_guard_then_run, may_leave_gas_on=True),
    Accident("both killed at once", kill_both, may_leave_gas_on=True),
    Accident("unplug, then abort", unplug_then_abort, may_leave_gas_on=True),
    Accident("stuck valves, then kill -9", stick_valves_then_kill, may_leave_gas_on=True),
    Accident("folder deleted, then abort", delete_folder_then_abort),
    Accident("store locked, then SIGTERM", lock_store_then_terminate),
    Accident("store moved", move_store),
    Accident("store deleted", delete_store),
    Accident("store overwritten", overwrite_store),
    Accident("Ctrl-S, then the a key", type_abort, output="terminal"),
    Accident("full pipe, then SIGTERM", terminate, output="pipe"),
]
