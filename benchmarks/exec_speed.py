"""Evaluations a second of one NumPy function: through --exec, and under SciPy's Nelder-Mead.

Usage: python3 benchmarks/exec_speed.py PATH/TO/worstcase

Both maximize the residual of examples/other-languages/residual.py, in turns. The hunt has one
worker. Its wall time is that of the search, with the start of the interpreter; its CPU time is that
of all its processes, with the checks that follow the search.
"""

import contextlib
import ctypes
import json
import os
import pathlib
import resource
import runpy
import shlex
import statistics
import subprocess
import sys
import time

# A worker gives its program one thread, and OpenBLAS reads this as it loads.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402
import scipy.optimize  # noqa: E402

EXAMPLE = pathlib.Path(__file__).resolve().parents[1] / "examples/other-languages/residual.py"
EVALUATIONS = 100_000
SEEDS = range(1, 4)
PR_SET_CHILD_SUBREAPER = 36


def cpu_of_descendants() -> float:
    with contextlib.suppress(ChildProcessError):
        while True:
            os.wait()
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def hunt_rates(program: str, n: int, seed: int) -> tuple[float, float]:
    """Evaluations a second of wall time, and of CPU time."""
    before = cpu_of_descendants()
    command = [program, "hunt", "--exec", shlex.join([sys.executable, str(EXAMPLE)])]
    command += f"--input A={n}x{n} --evals {EVALUATIONS} --seed {seed} --jobs 1".split()
    # A finding, and so exit status 1, is as good a run as any.
    done = subprocess.run([*command, "--no-shrink", "--out", "-"], stdout=subprocess.PIPE)
    search = json.loads(done.stdout)["search"]
    count = search["evaluations"]
    return count / search["seconds"], count / (cpu_of_descendants() - before)


def nelder_mead_rates(n: int, seed: int) -> tuple[float, float]:
    """Restarts from a random matrix whenever it converges, until the budget is spent."""
    residual = runpy.run_path(str(EXAMPLE))["residual"]
    random = np.random.default_rng(seed)
    evaluations = 0
    wall, cpu = time.perf_counter(), time.process_time()
    while evaluations < EVALUATIONS:
        evaluations += scipy.optimize.minimize(
            lambda x: -residual(x.reshape(n, n, order="F")),
            random.standard_normal(n * n),
            method="Nelder-Mead",
            options={"maxfev": EVALUATIONS - evaluations},
        ).nfev
    return evaluations / (time.perf_counter() - wall), evaluations / (time.process_time() - cpu)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    # The interpreter outlives its worker by a moment. Adopting it is the way to learn its CPU time.
    ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    print(f"Evaluations a second: medians of {len(SEEDS)} runs of {EVALUATIONS}")
    print(" n clock   --exec  Nelder-Mead  ratio (least to most)")
    for n in 4, 8:
        runs = [(hunt_rates(sys.argv[1], n, seed), nelder_mead_rates(n, seed)) for seed in SEEDS]
        for k, clock in enumerate(("wall", "CPU")):
            ours, theirs = (statistics.median(run[side][k] for run in runs) for side in (0, 1))
            ratios = sorted(hunt[k] / peer[k] for hunt, peer in runs)
            ratio = f"{statistics.median(ratios):6.2f} ({ratios[0]:.2f} to {ratios[-1]:.2f})"
            print(f"{n:2} {clock:5} {ours:8.0f} {theirs:12.0f} {ratio}", flush=True)


if __name__ == "__main__":
    main()
