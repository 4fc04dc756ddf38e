import json
import os
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
os.environ["KNUDSEN"] = os.path.abspath(os.environ.get("KNUDSEN", ROOT / "build" / "knudsen"))


class Lab:
    """A folder of its own, and the program and SQL as a user has them without the package."""

    root = ROOT

    def copy(self, name):
        return Path(shutil.copyfile(ROOT / "tests" / "data" / name, "knudsen.db"))

    def text(self, *words):
        return subprocess.run([os.environ["KNUDSEN"], *map(str, words)], check=True, capture_output=True,
                              encoding="utf-8").stdout

    def json(self, *words):
        return json.loads(self.text(*words, "--json"))

    def sql(self, query, file="knudsen.db"):
        with closing(sqlite3.connect(file)) as db:
            return db.execute(query).fetchall()


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("KNUDSEN_DB", raising=False)
    return Lab()
