#!/usr/bin/env python3
"""Compares the default search with single methods, on the built-in problems.

Prints a Markdown table of median values for each budget, and writes each as a CSV file of
1 / value for `worstcase profile --no-transform`, which takes smaller to be better.
"""

import argparse
import csv
import json
import math
import pathlib
import statistics
import subprocess
from dataclasses import dataclass

# A target, its objective, and parameters. Every third one is set aside: auto is not tuned on it.
PROBLEMS = """
ge-growth growth pivot=partial
ge-growth growth pivot=partial n=8
ge-growth growth pivot=rook
ge-growth growth pivot=none
ge-growth growth pivot=complete n=5
ge-growth growth pivot=complete n=6
symmetric-growth growth method=aasen n=5
condition-estimate underestimate estimator=lapack
symmetric-growth growth method=bunch-kaufman
condition-estimate underestimate estimator=linpack
condition-estimate underestimate estimator=block
condition-estimate underestimate estimator=hager
condition-estimate versus estimator=hager rival=linpack
condition-estimate trivial-bound estimator=linpack
condition-estimate underestimate estimator=eigen
sigma-min-estimate overestimate estimator=look-behind
sigma-min-estimate trivial-bound estimator=look-behind
sigma-min-estimate overestimate estimator=incremental
strassen-inverse residual
strassen-inverse residual structure=spd
strassen-inverse residual multiply=conventional
bjorck-pereyra backward-error
bjorck-pereyra backward-error n=10
bjorck-pereyra backward-error form=primal
linear-solve backward-error method=inverse
linear-solve backward-error method=gepp
linear-solve forward-error method=gepp
complex-multiply difference
qr-rank gap pivot=column
complex-multiply error
qr-factorization orthogonality method=modified
qr-factorization residual method=householder
qr-rank gap pivot=none
summation backward-error n=16
variance forward-error method=one-pass
cubic forward-error
qr-factorization orthogonality method=classical
quadrature underestimate
variance forward-error method=updating
""".strip().splitlines()

METHODS: dict[str, list[str]] = {
    "auto": [],
    "random": ["--optimizer", "random"],
    "mds,ad": ["--optimizer", "mds,ad", "--restarts"],
    "nlopt-nelder-mead": ["--optimizer", "nlopt-nelder-mead", "--restarts", "--tol", "1e-8"],
    "sbplx": ["--optimizer", "sbplx", "--restarts", "--tol", "1e-8"],
    "cma-es": ["--optimizer", "cma-es"],
}
TIE = 0.01

Medians = dict[str, float]
Table = dict[str, Medians]


@dataclass
class Runner:
    """Runs hunts, and keeps their values in a file so that a later run can reuse the peers'."""

    program: str
    seeds: range
    store: pathlib.Path
    values: dict[str, float]

    def hunt(self, problem: str, method: str, evaluations: int, seed: int) -> float:
        key = f"{problem} | {method} | {evaluations} | {seed}"
        if key not in self.values:
            target, objective, *parameters = problem.split()
            command = [self.program, "hunt", target, "--objective", objective, *METHODS[method]]
            command += [word for parameter in parameters for word in ("--set", parameter)]
            command += ["--evals", str(evaluations), "--seed", str(seed), "--jobs", "1"]
            done = subprocess.run([*command, "--out", "-"], capture_output=True, text=True)
            if not done.stdout:
                raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr}")
            worst = json.loads(done.stdout)["worst"]
            self.values[key] = worst["value"] if worst else 0.0
        return self.values[key]

    def medians(self, problem: str, evaluations: int) -> Medians:
        row = {}
        for method in METHODS:
            values = [self.hunt(problem, method, evaluations, seed) for seed in self.seeds]
            row[method] = statistics.median(values)
        self.store.write_text(json.dumps(self.values, indent=0))
        return row


def against_best_peer(row: Medians) -> float:
    best = max(value for method, value in row.items() if method != "auto")
    return row["auto"] / best if best > 0 else math.inf


def summarize(title: str, rows: Table) -> None:
    ratios = [against_best_peer(row) for row in rows.values()]
    wins = sum(ratio > 1 + TIE for ratio in ratios)
    losses = sum(ratio < 1 - TIE for ratio in ratios)
    ties = len(ratios) - wins - losses
    share = (wins + ties) / len(ratios)
    print(f"\n{title}: {wins} wins, {ties} ties, {losses} losses; {share:.0%} won or tied")


def measure(runner: Runner, title: str, problems: list[str], evaluations: int) -> Table:
    print(f"\n| {title}, {evaluations} evaluations | {' | '.join(METHODS)} | auto / best peer |")
    print("|---" * (len(METHODS) + 2) + "|")
    rows = {}
    for problem in problems:
        row = rows[problem] = runner.medians(problem, evaluations)
        cells = " | ".join(f"{value:.3g}" for value in row.values())
        print(f"| {problem} | {cells} | {against_best_peer(row):.3g} |", flush=True)
    summarize(title, rows)
    return rows


def write_csv(path: pathlib.Path, rows: Table) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["problem", *METHODS])
        for problem, row in rows.items():
            writer.writerow([problem, *(1 / v if v > 0 else math.inf for v in row.values())])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the path of worstcase")
    parser.add_argument("--out", type=pathlib.Path, default="worstcase-out/search-quality")
    parser.add_argument("--evals", type=float, nargs="+", default=[2e4, 2e5])
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--only", default="", help="run the problems that contain this text")
    parser.add_argument("--tuning", action="store_true", help="leave out the problems set aside")
    parser.add_argument("--reuse-peers", action="store_true", help="rerun only auto")
    options = parser.parse_args()

    options.out.mkdir(parents=True, exist_ok=True)
    store = options.out / "values.json"
    known = json.loads(store.read_text()) if options.reuse_peers and store.exists() else {}
    peers = {key: value for key, value in known.items() if "| auto |" not in key}
    runner = Runner(options.program, range(1, options.seeds + 1), store, peers)
    groups = {"tuned on": [problem for k, problem in enumerate(PROBLEMS) if k % 3 != 2]}
    if not options.tuning:
        groups["set aside"] = PROBLEMS[2::3]
    for evaluations in map(int, options.evals):
        rows: Table = {}
        for title, problems in groups.items():
            if chosen := [problem for problem in problems if options.only in problem]:
                rows |= measure(runner, title, chosen, evaluations)
        write_csv(options.out / f"{evaluations}.csv", rows)


if __name__ == "__main__":
    main()
