"""How often a suite is red when it should be, and when it should not.

Usage: nights.py BUILD_FOLDER [FIRST_SEED]
"""

import collections
import itertools
import json
import os
import pathlib
import shutil
import subprocess
import sys
import tempfile

ROUTINES = pathlib.Path(__file__).resolve().parent / "nights" / "routines.c"
TARGETS = ["hypot", "sinh", "versine", "root", "spread", "lu"]
SETTLING_NIGHTS = 5
UNCHANGED_NIGHTS = 34
HARMLESS = [
    "cc -O0",
    "cc -O3 -mfma -ffp-contract=fast",
    "cc -Os -g",
    "cc -O2 -mfpmath=387",
    "clang -O2",
    "clang -O3 -mfma -ffp-contract=fast",
    "cc -O2 -fno-builtin",
    "cc -O2 -march=native -funroll-loops",
    "cc -O2",
]


class Nights:
    """Runs one target's hunt in the current folder, with a new seed each night."""

    def __init__(self, build: pathlib.Path, cache: str, first_seed: int) -> None:
        self.build = build
        self.cache = cache
        self.seeds = itertools.count(first_seed)

    def compile(self, compiler: str) -> None:
        flags = ["-shared", "-fPIC", str(ROUTINES), "-lm", "-o", "libroutines.so"]
        subprocess.run([*compiler.split(), *flags], check=True)

    def is_red(self, target: str, corpus: str = "corpus") -> bool:
        plugin = self.build / "benchmarks" / "night_targets.so"
        pathlib.Path("suite.toml").write_text(
            f"[[hunt]]\ntarget = '{target}'\nplugin = '{plugin}'\n"
            "evals = 10000\njobs = 1\nno_shrink = true\n"
        )
        options = ["--corpus", corpus, "--cache", self.cache, "--seed", str(next(self.seeds))]
        done = subprocess.run(
            [str(self.build / "bin" / "worstcase"), "suite", "suite.toml", *options, "--out", "-"],
            env={**os.environ, "LD_LIBRARY_PATH": os.getcwd(), "REACHED": "reached"},
            capture_output=True,
            text=True,
            check=False,
        )
        (hunt,) = json.loads(done.stdout)["hunts"]
        if hunt["verdict"] == "error":
            sys.exit(hunt["reason"])
        self.reason = hunt["reason"]
        return done.returncode == 1


def plant(nights: Nights, target: str, counts: collections.Counter[str]) -> None:
    first = 2 * TARGETS.index(target) + 1
    for number in (first, first + 1, first + 12, first + 13):
        kind = "broad" if number <= 12 else "narrow"
        shutil.rmtree("twin", ignore_errors=True)
        shutil.copytree("corpus", "twin")
        pathlib.Path("reached").unlink(missing_ok=True)
        nights.compile(f"cc -O2 -DPLANT={number}")
        red = nights.is_red(target, "twin")
        reached = os.path.exists("reached")
        counts.update({kind: 1, f"{kind} reached": reached, f"{kind} red": red})
        if not red:
            print(f"  green: regression {number}, {'' if reached else 'not '}reached", flush=True)


def measure(nights: Nights, target: str, counts: collections.Counter[str]) -> None:
    def night(kind: str) -> None:
        red = nights.is_red(target)
        counts.update({kind: 1, f"{kind} red": red})
        if red:
            print(f"  red: {target}, {kind}: {nights.reason}", flush=True)

    nights.compile("cc -O2")
    for _ in range(SETTLING_NIGHTS):
        night("unchanged")
    plant(nights, target, counts)
    for compiler in HARMLESS:
        nights.compile(compiler)
        night("rebuilt")
    for _ in range(UNCHANGED_NIGHTS - SETTLING_NIGHTS):
        night("unchanged")


def main() -> None:
    build = pathlib.Path(sys.argv[1]).resolve()
    for cache in ("cache", "none"):
        counts: collections.Counter[str] = collections.Counter()
        nights = Nights(build, cache, int(sys.argv[2]) if len(sys.argv) > 2 else 1)
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            for target in TARGETS:
                measure(nights, target, counts)
        print(f"--cache {cache}")
        for kind in ("broad", "narrow", "unchanged", "rebuilt"):
            planted = kind in ("broad", "narrow")
            reached = f", {counts[kind + ' reached']} reached" if planted else ""
            print(f"  {kind}: {counts[kind]} nights{reached}, {counts[kind + ' red']} red")


if __name__ == "__main__":
    main()
