"""A simulated rig in a folder of its own, driven only through the program's public surface."""

import contextlib
import json
import math
import os
import sqlite3
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterator

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = str(Path(os.environ.get("KNUDSEN", ROOT / "build/knudsen")).resolve())

TRUE_ALPHA = {"He": 0.3, "Ar": 0.85}
MOLAR_MASS = {"He": 4.002602, "Ar": 39.948}
ALPHA_TOLERANCE = 0.01
SCCM = 1.68875e-3  # Pa m³/s
THREE_GASES = ["Ar", "He=0.5,Ar=0.5", "He"]

Json = dict[str, Any]


@dataclass(frozen=True)
class Settings:
    quick: bool
    seed: int
    speed: float | None
    jobs: int


def alpha_error(run: Json) -> float:
    """A run's fitted alpha over the truth, less 1. The truth is the mixing theory's, computed here."""
    weights = {gas: x / math.sqrt(MOLAR_MASS[gas]) for gas, x in run["composition"].items()}
    truth = sum(weight * TRUE_ALPHA[gas] for gas, weight in weights.items()) / sum(weights.values())
    return float(run["alpha"] / truth - 1)


def plan_text(**keys: object) -> str:
    return "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def wait_for(condition: Callable[[], bool], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.02)
    return True


@dataclass(frozen=True)
class Outcome:
    code: int
    result: Json
    stderr: str

    @property
    def last_line(self) -> str:
        return (self.stderr.strip().splitlines() or [""])[-1]


class Job:
    """One command, with --json. A `stream` takes the place of its files, and of its input if that is a terminal."""

    def __init__(self, folder: Path, words: tuple[str, ...], stream: int | None) -> None:
        self.out = tempfile.TemporaryFile("w+")
        self.err = tempfile.TemporaryFile("w+", errors="replace")
        self.process = subprocess.Popen(
            [PROGRAM, *words, "--json", "--db", "knudsen.db"],
            cwd=folder, env={**os.environ, "KNUDSEN_NOTIFY": ""},
            stdin=stream if stream and os.isatty(stream) else subprocess.DEVNULL,
            stdout=stream or self.out, stderr=stream or self.err)

    def finish(self, seconds: float = 1800) -> Outcome:
        with self.out, self.err:
            code = self.process.wait(seconds)
            self.out.seek(0)
            self.err.seek(0)
            text = self.out.read()
            return Outcome(code, json.loads(text) if code >= 0 and text else {}, self.err.read())


class Rig:
    def __init__(self, folder: Path, simulator: "subprocess.Popen[str]") -> None:
        self.folder = folder
        self.simulator = simulator
        self.jobs: list[Job] = []

    def tell(self, command: str) -> str:
        assert self.simulator.stdin and self.simulator.stdout
        self.simulator.stdin.write(command + "\n")
        self.simulator.stdin.flush()
        reply = self.simulator.stdout.readline()
        if not reply or reply.startswith("error"):
            raise RuntimeError(f"the simulator refused {command}: {reply}")
        return reply

    def truth(self) -> Json:
        return dict(json.loads(self.tell("status")))

    def gas_flows(self) -> bool:
        truth = self.truth()
        if not truth["gas_off"]:
            return True
        while (later := self.truth())["time"] < truth["time"] + 10:  # told to shut: the valves need that long
            time.sleep(0.01)
        return bool(sum(later["flows"].values()) > 0.5 * SCCM)

    def start(self, *words: str, stream: int | None = None) -> Job:
        self.jobs.append(Job(self.folder, words, stream))
        return self.jobs[-1]

    def start_plan(self, text: str, stream: int | None = None) -> Job:
        (self.folder / "plan.toml").write_text(text)
        return self.start("run", "plan.toml", "--rig", "rig.toml", stream=stream)

    def query(self, sql: str, *values: object) -> list[Any]:
        with contextlib.closing(sqlite3.connect(self.folder / "knudsen.db", timeout=30)) as store:
            return store.execute(sql, values).fetchall()

    def sampled(self) -> tuple[float, int]:
        """The bench time of all runs in seconds, and the polls of the rig in that time."""
        runs = self.query("SELECT max(time), count(*) FROM v_samples WHERE channel = 'pressure' GROUP BY run")
        return sum(run[0] for run in runs), sum(run[1] for run in runs)


@contextlib.contextmanager
def simulated_rig(speed: float, seed: int, *flags: str) -> Iterator[Rig]:
    alphas = ",".join(f"{gas}={alpha}" for gas, alpha in TRUE_ALPHA.items())
    words = ["sim", "--rig-out", "rig.toml", "--speed", str(speed), "--seed", str(seed), "--alpha", alphas]
    with tempfile.TemporaryDirectory(prefix="knudsen-bench-") as folder, subprocess.Popen(
        [PROGRAM, *words, *flags], cwd=folder, text=True,
        stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
    ) as simulator:
        rig = Rig(Path(folder), simulator)
        try:
            rig.truth()  # it answers only once its rig file is written
            yield rig
        finally:
            for job in rig.jobs:
                job.process.kill()
                job.process.wait()
            simulator.terminate()


def campaign_failures(outcome: Outcome, runs: int, points: int) -> list[str]:
    """What is wrong with a campaign that should have ended with that many runs of that many points."""
    if outcome.code != 0:
        return [f"exit code {outcome.code}: {outcome.last_line}"]
    found = outcome.result["runs"]
    failures = [] if len(found) == runs else [f"{len(found)} runs, not {runs}"]
    for run in found:
        if run["status"] != "complete" or run["points"] != points:
            failures.append(f"run {run['id']} is {run['status']} with {run['points']} points, not {points}")
        elif abs(alpha_error(run)) > ALPHA_TOLERANCE:
            failures.append(f"alpha of run {run['id']} is off by {alpha_error(run):+.2%}")
    return failures
