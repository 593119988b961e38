"""How long `worstcase suite --replay-only` takes, and what checkpoints cost a fast hunt.

Usage: benchmarks/corpus_replay.py PROGRAM

The peer of a replay is Python's json module reading the same files, and that of a hunt with
checkpoints the same hunt without.
"""

import json
import pathlib
import random
import resource
import subprocess
import sys
import tempfile
import time

REPEATS = 5
ORDER = 8
SUITE = f'[[hunt]]\nname = "h"\ntarget = "ge-growth"\nset.n = {ORDER}\nevals = 100\n'


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(command: list[str], folder: pathlib.Path) -> tuple[float, float]:
    """The wall time, and the CPU time of the program and its workers."""
    wall, cpu = time.perf_counter(), cpu_seconds()
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - wall, cpu_seconds() - cpu


def least(times: list[tuple[float, float]]) -> tuple[float, float]:
    return min(wall for wall, _ in times), min(cpu for _, cpu in times)


def time_replay(program: str, count: int, folder: pathlib.Path) -> None:
    entries = folder / "corpus" / "h"
    entries.mkdir(parents=True)
    generator = random.Random(1)
    for k in range(count):
        rows = [[generator.gauss(0, 1) for _ in range(ORDER)] for _ in range(ORDER)]
        entry = {"schema": "worstcase-entry/1", "inputs": {"A": rows}}
        (entries / f"input{k}.json").write_text(json.dumps(entry))
    (folder / "suite.toml").write_text(SUITE)
    night = [program, "suite", "suite.toml", "--corpus", "corpus", "--out", "out", "--seed", "1"]
    timed(night, folder)
    wall, cpu = least([timed([*night, "--replay-only"], folder) for _ in range(REPEATS)])
    replayed = json.loads((folder / "out" / "summary.json").read_text())["hunts"][0]["replayed"]
    began = time.process_time()
    for file in entries.glob("*.json"):
        json.loads(file.read_text())
    peer = time.process_time() - began
    print(f"replay of {replayed:6} entries: {wall:.3f} s, {cpu:.3f} s of CPU", end="")
    print(f", {cpu / peer:.1f} times that of reading them in Python")


def time_checkpoints(program: str, folder: pathlib.Path) -> None:
    hunt = [program, "hunt", "ge-growth", "--evals", "2e7", "--out"]
    pairs = [
        (timed([*hunt, "-"], folder), timed([*hunt, "report.json"], folder)) for _ in range(3)
    ]
    without, with_them = least([pair[0] for pair in pairs]), least([pair[1] for pair in pairs])
    print(f"hunt of {without[0]:.2f} s, with checkpoints: ", end="")
    print(f"{with_them[0] / without[0]:.3f} times as long, {with_them[1] / without[1]:.3f} of CPU")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    program = str(pathlib.Path(sys.argv[1]).resolve())
    with tempfile.TemporaryDirectory() as name:
        for count in (1_000, 10_000):
            time_replay(program, count, pathlib.Path(name) / str(count))
        time_checkpoints(program, pathlib.Path(name))


if __name__ == "__main__":
    main()
