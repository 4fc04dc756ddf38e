"""Runs the program: keywords become flags, its JSON a dictionary, and its complaints warnings and exceptions."""
import inspect
import json
import os
import shutil
import subprocess
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

Json = dict[str, Any]
FileName = str | os.PathLike[str]
Quantity = float | str
Species = str | Mapping[str, float]


class KnudsenError(RuntimeError):
    """The program failed. The message is its own."""


class InputError(KnudsenError, ValueError):
    """An argument or a file is wrong."""


class KnudsenWarning(UserWarning):
    """There is a result, but also a reason to doubt it."""


@dataclass(frozen=True)
class Reply:
    json: Json
    warnings: list[str]
    notes: list[str]


def warn(message: str) -> None:
    """Warns at the caller's line, and every time: in a loop, a second fit with the same fault must say so too."""
    frame = inspect.currentframe()
    while frame and frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    where = (frame.f_code.co_filename, frame.f_lineno, frame.f_globals.get("__name__")) if frame else ("", 0, None)
    warnings.warn_explicit(message, KnudsenWarning, *where)


def value_text(value: object) -> str:
    if isinstance(value, Mapping):
        return ",".join(f"{name}={value_text(number)}" for name, number in value.items())
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    return str(value.item() if isinstance(value, np.generic) else value)


def flags(options: Mapping[str, object]) -> list[str]:
    words = []
    for name, value in options.items():
        flag = "--" + name.rstrip("_").replace("_", "-")
        if isinstance(value, (bool, np.bool_)):
            words += [flag] if value else []
        elif value is not None:
            words += [flag, value_text(value)]
    return words


def find_program() -> str:
    named = os.environ.get("KNUDSEN") or "knudsen"
    program = shutil.which(named)
    if program is None:
        raise KnudsenError(f"cannot find the program {named}; install it, or give its path in $KNUDSEN")
    return program


def call(words: Iterable[str], options: Mapping[str, object], *, hide: str = "") -> Reply:
    """`hide` is left out of the messages. It is for the folder of a file that the user never sees."""
    try:
        done = subprocess.run([find_program(), *words, "--json", *flags(options)], stdin=subprocess.DEVNULL,
                              capture_output=True, encoding="utf-8", errors="replace")
    except OSError as error:
        raise KnudsenError(f"cannot run knudsen: {error}") from error
    remarks, _, failure = ("\n" + done.stderr.replace(hide, "")).partition("\nknudsen: ")
    doubts = [line.removeprefix("warning: ") for line in remarks.split("\n") if line.startswith("warning: ")]
    if done.returncode != 0:
        # A filter that turns warnings into errors must not hide the failure, so they go into its message.
        reason = failure.strip() or f"knudsen ended with status {done.returncode}: {remarks.strip()}"
        raise (InputError if done.returncode == 2 else KnudsenError)("\nwarning: ".join([reason, *doubts]))
    for doubt in doubts:
        warn(doubt)
    notes = [line.removeprefix("note: ") for line in remarks.split("\n") if line.startswith("note: ")]
    return Reply(json.loads(done.stdout), doubts, notes)
