"""Evaluations a second of one NumPy function: through --exec, and under SciPy's Nelder-Mead.

Usage: python3 benchmarks/exec_speed.py PATH/TO/worstcase

Both maximize the residual of examples/other-languages/residual.py by the wall clock, in turns.
The hunt has one worker, and its time includes the start of the interpreter.
"""

import json
import os
import pathlib
import runpy
import shlex
import statistics
import subprocess
import sys
import time

# A worker gives its program one thread, and OpenBLAS reads this as it loads.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
import scipy.optimize

EXAMPLE = pathlib.Path(__file__).resolve().parents[1] / "examples/other-languages/residual.py"
EVALUATIONS = 50_000
SEEDS = range(1, 6)


def hunt_rate(program: str, n: int, seed: int) -> float:
    command = [program, "hunt", "--exec", shlex.join([sys.executable, str(EXAMPLE)])]
    command += f"--input A={n}x{n} --evals {EVALUATIONS} --seed {seed} --jobs 1".split()
    done = subprocess.run([*command, "--no-shrink", "--out", "-"], capture_output=True, check=True)
    search = json.loads(done.stdout)["search"]
    return float(search["evaluations"] / search["seconds"])


def nelder_mead_rate(n: int, seed: int) -> float:
    """Restarts from a random matrix whenever it converges, until the budget is spent."""
    residual = runpy.run_path(str(EXAMPLE))["residual"]
    random = np.random.default_rng(seed)
    evaluations = 0
    began = time.perf_counter()
    while evaluations < EVALUATIONS:
        evaluations += scipy.optimize.minimize(
            lambda x: -residual(x.reshape(n, n, order="F")),
            random.standard_normal(n * n),
            method="Nelder-Mead",
            options={"maxfev": EVALUATIONS - evaluations},
        ).nfev
    return evaluations / (time.perf_counter() - began)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(f"Medians of {len(SEEDS)} runs of {EVALUATIONS} evaluations")
    print(" n   --exec  Nelder-Mead  ratio (least to most)")
    for n in 4, 8:
        pairs = [(hunt_rate(sys.argv[1], n, seed), nelder_mead_rate(n, seed)) for seed in SEEDS]
        ours, theirs = (statistics.median(rates) for rates in zip(*pairs))
        ratios = sorted(pair[0] / pair[1] for pair in pairs)
        spread = f"({ratios[0]:.2f} to {ratios[-1]:.2f})"
        print(f"{n:2} {ours:8.0f} {theirs:12.0f} {statistics.median(ratios):6.2f} {spread}")


if __name__ == "__main__":
    main()
