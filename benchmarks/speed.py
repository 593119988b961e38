"""The speed of whole searches, against peers in the same run.

Usage: speed.py BUILD [PART...], where the parts are harness, rates, figures, workers and scale.
"""

import ctypes
import json
import math
import os
import pathlib
import statistics
import subprocess
import sys
import time
import tomllib
from typing import Any

import numpy
import scipy.optimize

BUILD = pathlib.Path(sys.argv[1]).resolve()
PAPER = pathlib.Path(__file__).resolve().parents[1] / "hunts" / "paper.toml"
PEERS = ctypes.CDLL(str(BUILD / "benchmarks" / "peers.so"))
for function in (PEERS.value_at, PEERS.run_nlopt, PEERS.kernel_nanoseconds):
    function.restype = ctypes.c_double
PEERS.value_at.argtypes = [ctypes.c_void_p]
PEERS.start_of.argtypes = [ctypes.c_uint64, ctypes.c_int, ctypes.c_void_p]
# A search that has not reached a figure by then is given this time, which flatters it.
GIVE_UP = 1.0


def hunt(*arguments: object, jobs: int = 1) -> dict[str, Any]:
    """The report's `search`, with the process's wall time and its workers' peak memory."""
    command = [BUILD / "bin" / "worstcase", "hunt", *arguments, "--jobs", jobs, "--out", "-"]
    began = time.perf_counter()
    done = subprocess.run(
        ["/usr/bin/time", "-f", "%U %S %M", *map(str, command)], capture_output=True, text=True
    )
    search: dict[str, Any] = json.loads(done.stdout)["search"]
    search["wall"] = time.perf_counter() - began
    user, system, kilobytes = map(float, done.stderr.split()[-3:])
    search["megabytes"] = kilobytes / 1024
    search["rate"] = search["evaluations"] / search["seconds"]
    # Of all its processes, start-up and checks included, since the peers are timed by CPU too.
    search["cpu_rate"] = search["evaluations"] / max(user + system, 0.01)
    return search


def open_problem(*arguments: object) -> int:
    return int(PEERS.open_problem("\n".join(map(str, arguments)).encode()))


def nlopt(subplex: bool, plain_n: int, seed: int, goal: float) -> tuple[float, float]:
    """The CPU time and the evaluations of restarted NLopt."""
    evaluations = ctypes.c_double()
    limits = (ctypes.c_uint64(seed), ctypes.c_double(goal), ctypes.c_double(GIVE_UP))
    seconds = PEERS.run_nlopt(subplex, plain_n, *limits, ctypes.byref(evaluations))
    return seconds, evaluations.value


def scipy_seconds(m: int, seed: int, goal: float) -> float:
    began = time.process_time()

    def negated(x: Any) -> float:
        value = float(PEERS.value_at(x.ctypes.data))
        if value >= goal or time.process_time() - began > GIVE_UP:
            raise StopIteration
        return -value

    try:
        for attempt in range(10**9):
            start = numpy.empty(m)
            PEERS.start_of(seed, attempt, start.ctypes.data)
            scipy.optimize.minimize(negated, start, method="Nelder-Mead")
    except StopIteration:
        pass
    return time.process_time() - began


def harness() -> None:
    trivial = ("trivial", "--plugin", BUILD / "benchmarks" / "trivial.so", "--optimizer", "ad")
    short, long = (hunt(*trivial, "--restarts", "--evals", evals) for evals in ("1e6", "1e8"))
    print(f"ad on a trivial plugin, all told: {1e9 / long['cpu_rate']:.1f} ns an evaluation")
    print(f"peak memory: {short['megabytes']:.1f} MB at 1e6, {long['megabytes']:.1f} MB at 1e8")
    paper = ("ge-growth", "--start", "sine", "--optimizer", "mds,ad")
    wall = statistics.median(hunt(*paper)["wall"] for _ in range(11))
    print(f"the paper's run, as a whole process: {1e3 * wall:.0f} ms")
    default = hunt("ge-growth")
    print(f"checks take {default['check_seconds'] / default['seconds']:.1%} of a default search")


def rates() -> None:
    for n in (4, 8):
        growth = ("ge-growth", "--set", f"n={n}")
        open_problem(*growth)
        seconds, evaluations = nlopt(True, n, 1, math.inf)
        peer = evaluations / seconds
        kernel = 1e9 / PEERS.kernel_nanoseconds(True)
        print(f"n = {n}: NLopt Sbplx {peer:.3g}/s; the bare lane kernel {kernel:.3g}/s")
        for optimizer in (("mds", "--restarts"), ("auto",)):
            rate = hunt(*growth, "--time", "2s", "--optimizer", *optimizer)["cpu_rate"]
            ratios = f"{rate / peer:.2f} times Sbplx, {rate / kernel:.0%} of the kernel"
            print(f"  {optimizer[0]:5} {ratios}")


def figures() -> None:
    methods = "".join(f"{name:>9}" for name in ("auto", "Sbplx", "NLopt NM", "SciPy NM"))
    print(f"{'ms to the figure, median of 3':32}{methods}")
    table = []
    for entry in tomllib.loads(PAPER.read_text())["hunt"]:
        problem = [entry["target"]]
        if "objective" in entry:
            problem += ["--objective", entry["objective"]]
        for name, value in entry.get("set", {}).items():
            problem += ["--set", f"{name}={value}"]
        starts = entry.get("start", [])
        if isinstance(starts, dict):
            starts = [f"{name}={start}" for name, start in starts.items()]
        for start in [starts] if isinstance(starts, str) else starts:
            problem += ["--start", start]
        goal = entry.get("published", math.nan)
        if not goal > 1 and not goal < 1:
            continue
        runs = []
        for seed in (1, 2, 3):
            m = open_problem(*problem, "--seed", seed)
            ours = hunt(*problem, "--seed", seed, "--stop-at", goal, "--time", GIVE_UP)["seconds"]
            peers = [nlopt(subplex, 0, seed, goal)[0] for subplex in (True, False)]
            runs.append([ours, *peers, scipy_seconds(m, seed, goal)])
        row = [min(statistics.median(column), GIVE_UP) for column in zip(*runs)]
        cells = "".join(f"{1e3 * seconds:9.2f}" for seconds in row)
        print(f"{entry['name']:32}{cells}", flush=True)
        if min(row) < GIVE_UP:
            table.append(row)
    means = [statistics.geometric_mean(column) for column in zip(*table)]
    print(f"{'geometric mean':32}" + "".join(f"{1e3 * seconds:9.2f}" for seconds in means))
    each = statistics.geometric_mean(min(row[1:]) / row[0] for row in table)
    print(f"the best peer takes {min(means[1:]) / means[0]:.2f} times as long as auto")
    print(f"the best peer for each figure, picked with hindsight, takes {each:.2f} times as long")


def workers() -> None:
    for target in (("ge-growth",), ("strassen-inverse",), ("bjorck-pereyra",)):
        evals = int(2 * hunt(*target, "--time", "1s")["rate"])
        ratios = []
        for _ in range(3):
            one, two = (hunt(*target, "--evals", evals, jobs=jobs)["rate"] for jobs in (1, 2))
            ratios.append(two / one)
        print(f"{target[0]}: two workers make {statistics.median(ratios):.2f} times one's rate")


def scale() -> None:
    for n in (4, 40, 100):
        growth = ("ge-growth", "--set", f"n={n}")
        open_problem(*growth)
        kernel = PEERS.kernel_nanoseconds(False)
        search = hunt(*growth, "--time", "4s")
        print(
            f"n = {n}: {1e9 / search['rate'] / kernel:.2f} times the scalar kernel's "
            f"{kernel:.3g} ns an evaluation, {search['megabytes']:.0f} MB, "
            f"{search['seconds']:.3f} s of 4, and {search['wall']:.2f} s with the checks"
        )


if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    PARTS = {part.__name__: part for part in (harness, rates, figures, workers, scale)}
    for part_name in sys.argv[2:] or PARTS:
        print(f"\n{part_name}")
        PARTS[part_name]()
