"""Types the commands of the README and the tutorial, twice in one folder, and checks the output that they show.

Usage: first_steps.py FOLDER_OF_KNUDSEN
"""
import json
import os
import re
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TRUTH = {"Ar": 0.85, "He=0.5,Ar=0.5": 0.432, "He": 0.3}
# These build or install, which a test cannot do.
NOT_TYPED = ("scripts/test.sh", "scripts/install-deps.sh", "sudo ", "cpack ")


def run(command):
    done = subprocess.run(command, shell=True, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, encoding="utf-8")
    assert done.returncode == 0, f"`{command}` ended with {done.returncode}:\n{done.stdout}"
    return done.stdout


def start(command, terminals):
    """For a command that keeps its terminal, and prints two lines once it is ready."""
    process = terminals.enter_context(
        subprocess.Popen("exec " + command, shell=True, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                         stderr=subprocess.STDOUT, encoding="utf-8"))
    terminals.callback(process.terminate)
    return process.stdout.readline() + process.stdout.readline()


def type_command(command, terminals):
    if command.startswith("scripts/"):
        assert os.access(ROOT / command.split()[0], os.X_OK), command
    if command.startswith(NOT_TYPED):
        return ""
    if command.startswith("knudsen sim "):
        return start(re.sub(r"--speed \d+", "--speed 500", command), terminals)  # a reader needs more time
    if command.startswith("knudsen serve"):
        return start(command + " --port 0", terminals)
    return run(command.replace("scripts/demo.sh", "knudsen demo"))


def check_shown(shown, output, exact):
    def form(line):
        return " ".join((line if exact else re.sub(r"[-+]?\d+(\.\d+)?", "#", line)).split())

    printed = [form(line) for line in output.splitlines()]
    for line in filter(None, shown.splitlines()):
        pattern = ".*".join(re.escape(form(part)) for part in line.split("..."))
        assert any(re.fullmatch(pattern, each) for each in printed), f"The page shows\n{line}\nand not\n{output}"


def follow(page, exact):
    """A text block shows output of the sh block before it, with ... for any text. Numbers count if `exact`."""
    blocks = re.findall(r"^```(sh|text)\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    assert {kind for kind, _ in blocks} == {"sh", "text"}
    output = ""
    with ExitStack() as terminals:
        for kind, text in blocks:
            if kind == "sh":
                output = "".join(type_command(line.split(" #")[0], terminals) for line in text.splitlines())
            else:
                check_shown(text, output, exact)


def check_truth(fits, count):
    assert len(fits) == count, fits
    for gas, alpha in fits:
        assert abs(float(alpha) / TRUTH[gas] - 1) < 0.005, f"α of {gas} is {alpha}, and not {TRUTH[gas]}"


def main():
    os.environ["PATH"] = os.path.abspath(sys.argv[1]) + os.pathsep + os.environ["PATH"]
    for name in "KNUDSEN_DB", "KNUDSEN_TOKEN", "KNUDSEN_NOTIFY":
        os.environ.pop(name, None)
    readme, tutorial = ((ROOT / name).read_text(encoding="utf-8") for name in ("README.md", "docs/tutorial.md"))
    check_truth(re.findall(r"(\S+) \(simulated\) .* kinetic .* (\S+) ±", tutorial), 3)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for attempt in 1, 2:
            follow(readme, exact=True)
            follow(tutorial, exact=False)
            runs = json.loads(run("knudsen runs --json"))["runs"]
            check_truth([(each["gas"], each["alpha"]) for each in runs], 3 * attempt)


if __name__ == "__main__":
    main()
