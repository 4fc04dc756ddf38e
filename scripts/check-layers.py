#!/usr/bin/env python3
"""Fails on an include that goes against the arrows between the layers.

The arrows are the knudsen_layer lines of CMakeLists.txt. An arrow allows what lies below its target too.
Usage: check-layers.py [ROOT]
"""
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

LAYER = re.compile(r"^knudsen_layer\((\w+)([^)]*)\)", re.MULTILINE)
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def allowed_layers(cmake: str) -> dict[str, set[str]]:
    """For each layer, itself and all that lies below it."""
    links = {name: set(words.split()) for name, words in LAYER.findall(cmake)}
    if not links:
        sys.exit("CMakeLists.txt has no knudsen_layer line")
    allowed: dict[str, set[str]] = {}
    for name, linked in links.items():
        allowed[name] = {name}
        for target in linked & links.keys():
            if target not in allowed:
                sys.exit(f"CMakeLists.txt: {name} links {target}; a layer may link only those listed before it")
            allowed[name] |= allowed[target]
    return allowed


def included_folder(root: Path, source: Path, header: str) -> str:
    """The top folder that holds the header, which the compiler looks for beside the source first."""
    beside = source.parent / header
    return Path(os.path.relpath(beside if beside.exists() else root / header, root)).parts[0]


def bad_includes(root: Path) -> Iterator[str]:
    allowed = allowed_layers((root / "CMakeLists.txt").read_text(encoding="utf-8"))
    for layer, below in allowed.items():
        forbidden = {*allowed, "tests"} - below
        for source in sorted((root / layer).rglob("*.[ch]pp")):
            for number, line in enumerate(source.read_text(encoding="utf-8").split("\n"), 1):
                include = INCLUDE.match(line)
                if include and included_folder(root, source, include[1]) in forbidden:
                    yield (f"{source.relative_to(root)}:{number}: {layer}/ must not include {include[1]}; "
                           f"it may use {', '.join(sorted(below))}")


def main() -> None:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent
    faults = list(bad_includes(root))
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
