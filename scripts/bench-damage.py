#!/usr/bin/python3
"""Damages copies of a store at random, and looks for an α that has changed without a word.

The store is tests/data/format-1.db: once as the release wrote it, and once migrated, with checksums. Each copy is
listed and refitted, and every fifth is also rescued and refitted again. Fails if `fit` changes an α in silence, or
if any command does so on the store with checksums.
"""

import argparse
import collections
import json
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
KNUDSEN = os.environ.get("KNUDSEN", str(ROOT / "build" / "knudsen"))
PAGE = 4096
SILENT = "CHANGED IN SILENCE"


def knudsen(store: Path, *words: str) -> subprocess.CompletedProcess[str]:
    done = subprocess.run([KNUDSEN, *words, "--json", "--db", str(store)], capture_output=True, text=True,
                          errors="replace", timeout=120, check=False)
    if done.returncode < 0:
        sys.exit(f"FAILED: knudsen {' '.join(words)} died of signal {-done.returncode}")
    return done


def damaged(sound: bytes, used: list[int], dice: random.Random) -> bytes:
    """Much of a small store is unused, so the damage is aimed at the bytes that are not zero."""
    copy = bytearray(sound)
    at = dice.choice(used)
    page = at - at % PAGE
    kind = dice.choice(["bit", "byte", "bytes", "page header", "burst", "zeroed sector", "misplaced page", "cut"])
    if kind == "bit":
        copy[at] ^= 1 << dice.randrange(8)
    elif kind in ("byte", "bytes"):
        for place in dice.sample(used, 1 if kind == "byte" else 8):
            copy[place] ^= dice.randrange(1, 256)
    elif kind == "page header":
        copy[page + dice.randrange(12)] ^= dice.randrange(1, 256)
    elif kind == "burst":
        copy[at:at + 32] = dice.randbytes(len(copy[at:at + 32]))
    elif kind == "zeroed sector":
        copy[at - at % 512:at - at % 512 + 512] = bytes(512)
    elif kind == "misplaced page":
        other = dice.choice([start for start in range(0, len(sound), PAGE) if start != page])
        copy[page:page + PAGE] = sound[other:other + PAGE]
    else:
        del copy[at:]
    return bytes(copy)


def alphas(done: subprocess.CompletedProcess[str]) -> dict[int, float]:
    answer = json.loads(done.stdout)
    rows = answer["fits"] if "fits" in answer else answer["runs"]
    return {row.get("run", row.get("id")): row["alpha"] for row in rows if row.get("alpha") is not None}


def verdict(done: subprocess.CompletedProcess[str], truth: dict[int, float]) -> str:
    said = "damaged" in done.stderr
    if done.returncode != 0:
        return "refused as damaged" if said else "refused otherwise"
    if all(abs(alpha / truth.get(run, float("inf")) - 1) < 1e-9 for run, alpha in alphas(done).items()):
        return "the same α"
    return "changed, with a warning" if said else SILENT


def try_copies(sound: bytes, copies: int, folder: Path) -> dict[str, collections.Counter[str]]:
    store, rescued = folder / "copy.db", folder / "rescued.db"
    store.write_bytes(sound)
    listed, fitted = alphas(knudsen(store, "runs")), alphas(knudsen(store, "fit", "--all"))
    used = [place for place, byte in enumerate(sound) if byte]
    dice = random.Random(1)
    counts: dict[str, collections.Counter[str]] = collections.defaultdict(collections.Counter)
    for copy in range(copies):
        for file in folder.iterdir():
            file.unlink()
        store.write_bytes(damaged(sound, used, dice))
        if copy % 5 == 0:
            knudsen(store, "verify", "--rescue", str(rescued))
            refit = knudsen(rescued, "fit", "--all")
            outcome = verdict(refit, fitted) if rescued.exists() else "nothing rescued"
            if outcome == "the same α":
                outcome += f", {len(alphas(refit))} of {len(fitted)} runs"
            counts["fit, once rescued"][outcome] += 1
        counts["runs"][verdict(knudsen(store, "runs"), listed)] += 1
        counts["fit"][verdict(knudsen(store, "fit", "--all"), fitted)] += 1
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--copies", type=int, default=500, help="of each store")
    copies = parser.parse_args().copies
    failed = False
    with tempfile.TemporaryDirectory() as name:
        released = (ROOT / "tests" / "data" / "format-1.db").read_bytes()
        migrated = Path(name) / "migrated.db"
        migrated.write_bytes(released)
        knudsen(migrated, "runs")
        for checksums, sound in ((True, migrated.read_bytes()), (False, released)):
            print(f"{copies} damaged copies of a store {'with checksums' if checksums else 'of format 1'}")
            for command, outcomes in sorted(try_copies(sound, copies, Path(name)).items()):
                print(f"  {command:18} {'; '.join(f'{count} {what}' for what, count in outcomes.most_common())}")
                failed = failed or (outcomes[SILENT] > 0 and (checksums or command != "runs"))
    if failed:
        print("FAILED: an α changed without a word")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
