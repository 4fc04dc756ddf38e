"""A store: the program checks it and fits its runs, and its views give the tables."""
import itertools
import operator
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

from ._program import FileName, InputError, Json, KnudsenError, Reply, call, warn
from ._results import Fit, Mix

STORE_FORMAT = 2  # the first that has every view read here

# An SQL column has no type of its own: without these, one that is all NULL would hold None.
TRUTH_COLUMNS = {"simulated", "void", "outdated", "settled", "excluded"}
REAL_COLUMNS = {"alpha", "u_total", "u_alpha", "t_hot", "t_cold", "r_hot", "r_cold", "area", "length", "gap",
                "wire_conductivity", "p", "q", "u_p", "u_q", "u_fraction", "voltage", "current", "baseline"}

RUNS = """
SELECT runs.*, fit, model, alpha, u_total, u_alpha, points, outdated, what_if, warnings
FROM v_runs AS runs LEFT JOIN v_results ON run = id ORDER BY id"""


class Store:
    """An existing store. Opening one verifies it, and raises KnudsenError if it is damaged."""

    def __init__(self, path: FileName) -> None:
        self.path = Path(path).absolute()
        self._verified: tuple[int, ...] | None = None
        self._verify()

    def __repr__(self) -> str:
        return f"Store({str(self.path)!r})"

    def runs(self) -> pd.DataFrame:
        """A row for each run, with its latest fit. A run that is void or has no fit has NaN for its α."""
        self._call(["runs"])
        runs = self._frame(RUNS)
        runs.insert(0, "run", runs["id"])
        for doubted, reason in [
                (runs.outdated, "α was fitted before the points or exclusions changed; fit again"),
                (runs.what_if.notna(), "α was fitted with flags that no amendment records; see the column what_if"),
                (runs.warnings.notna(), "the fit gave warnings; see the column of that name")]:
            if doubted.any():
                warn(f"run {', '.join(map(str, runs.run[doubted]))}: {reason}")
        return runs

    def points(self, run: int) -> pd.DataFrame:
        """The points of the run's latest fit or amendment. Excluded ones are among them, and marked."""
        shown = self._show(run)
        for change in shown["changes"]:
            warn(f"run {run}: for its latest fit and these points only, {change['name']} is {change['new']}")
        return self._frame("SELECT * FROM v_points WHERE run = ? ORDER BY point", shown["id"])

    def samples(self, run: int) -> pd.DataFrame:
        """`time` in s and a column for each channel, as recorded. NaN means that a channel was not read just then."""
        shown = self._show(run)
        if any("rig" in amendment["change"] for amendment in shown["amendments"]):
            warn(f"run {run}: the samples are as recorded, before its rig file was amended; "
                 f"`knudsen export {run} --table samples` applies the amendment")
        channels = {}
        with self._views() as views:
            for name, in sorted(views.execute("SELECT channel FROM v_channels WHERE run = ?", (shown["id"],))):
                rows = views.execute("SELECT time, value FROM v_samples WHERE run = ? AND channel = ? ORDER BY time",
                                     (shown["id"], name))
                pairs = np.fromiter(itertools.chain.from_iterable(rows), float)
                channels[name] = pd.Series(pairs[1::2], index=pairs[::2])
        return pd.DataFrame(channels, index=None if channels else np.empty(0)).rename_axis("time").reset_index()

    def fit(self, run: int, **options: object) -> Fit:
        """Fits the run and keeps the result, as `knudsen fit RUN` does."""
        return Fit(self._call(["fit", run_number(run)], options))

    def mix(self, *runs: int | str | Iterable[int], **options: object) -> Mix:
        """Compares runs with the mixing theory, as `knudsen mix` does: those named, or else every complete one."""
        words = [word for named in runs for word in run_words(named)]
        if runs and not words:
            raise InputError("the list of runs is empty; leave it out to compare every complete run")
        return Mix(self._call(["mix", *words], options))

    def _stamp(self) -> tuple[int, ...] | None:
        try:
            status = self.path.stat()
        except OSError:
            return None  # the program says what is wrong
        return status.st_ino, status.st_size, status.st_ctime_ns

    def _verify(self) -> None:
        """Only the program tests the pages' checksums, so it must have seen the file as it is now."""
        stamp = self._stamp()
        if stamp is None or stamp != self._verified:
            call(["verify"], {"db": self.path})
            self._verified = stamp

    def _call(self, words: list[str], options: Mapping[str, object] = {}) -> Reply:
        """This also migrates an old store, and takes in what a crashed run left beside it."""
        self._verify()
        reply = call(words, {**options, "db": self.path})
        self._verified = self._stamp()  # the program's own writing is no damage
        return reply

    def _show(self, run: int) -> Json:
        shown = self._call(["show", run_number(run)]).json
        if shown["void"]:
            warn(f"run {run} is void ({shown['void_reason']})")
        return shown

    @contextmanager
    def _views(self) -> Iterator[sqlite3.Connection]:
        with ExitStack() as stack:
            def connect(file: Path) -> sqlite3.Connection:
                return stack.enter_context(closing(sqlite3.connect(f"{file.as_uri()}?mode=ro", timeout=30, uri=True)))

            try:
                views = connect(self.path)
                if views.execute("PRAGMA user_version").fetchone()[0] < STORE_FORMAT:  # so it is read-only
                    copy = Path(stack.enter_context(tempfile.TemporaryDirectory()), self.path.name)
                    call(["runs"], {"db": shutil.copyfile(self.path, copy)})
                    views = connect(copy)
                views.execute("BEGIN")  # one state of the store, even during a run
                yield views
            except sqlite3.Error as error:
                raise KnudsenError(f"cannot read {self.path}: {error}") from error

    def _frame(self, query: str, *values: int) -> pd.DataFrame:
        with self._views() as views:
            rows = views.execute(query, values)
            frame = pd.DataFrame(rows.fetchall(), columns=[column[0] for column in rows.description])
        truths = {name: frame[name] == 1 for name in frame if name in TRUTH_COLUMNS}
        return frame.assign(**truths).astype({name: float for name in frame if name in REAL_COLUMNS})


def run_number(run: int) -> str:
    return str(operator.index(run))


def run_words(runs: int | str | Iterable[int]) -> list[str]:
    return [str(runs)] if isinstance(runs, str) or not isinstance(runs, Iterable) else [str(run) for run in runs]


def mix_table(file: FileName, **options: object) -> Mix:
    """Compares a table file of α with the mixing theory, as `knudsen mix --table` does."""
    return Mix(call(["mix"], {"table": os.fspath(file), **options}))
