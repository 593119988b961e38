#!/usr/bin/env python3
"""Section 6 of Moré and Wild's paper: the noise of three Krylov solvers, as a Markdown table.

usage: krylov_noise.py WORSTCASE FOLDER

FOLDER holds, at any depth, the positive definite SuiteSparse matrices named below.
"""

import json
import random
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

MATRICES = ["LFAT5", "bcsstk01", "nos4", "bcsstk03", "bcsstk05", "nos1", "494_bus", "nos6"]
SOLVERS = ["cg", "bicgstab", "minres"]
STEPS = [f"1e-{k}" for k in range(10, 16)]


@dataclass
class Row:
    matrix: str
    solver: str
    iterations: int
    levels: list[Optional[float]]

    def agrees(self) -> bool:
        """Whether every step gave a level, and all lie within a factor 16."""
        found = [level for level in self.levels if level is not None]
        return len(found) == len(self.levels) and max(found) <= 16 * min(found)


def ask(program: Path, *arguments: str) -> Any:
    return json.loads(subprocess.check_output([program, *arguments, "--out", "-"]))


def measure_one(program: Path, file: Path, solver: str) -> Row:
    target = ["krylov", "--set", f"matrix={file}", "--set", f"solver={solver}"]
    base = ask(program, "eval", *target)["worst"]
    draws = random.Random(1)
    with tempfile.NamedTemporaryFile("w") as direction:
        direction.writelines(f"{draws.random()}\n" for _ in base["inputs"]["b"])
        direction.flush()
        along = ["noise", *target, "--direction", direction.name, "--fixed-step", "--step"]
        levels = [ask(program, *along, step)["relative_noise"] for step in STEPS]
    return Row(file.stem, solver, int(base["outputs"]["iterations"]), levels)


def measure(program: Path, folder: Path) -> list[Row]:
    files = [file for name in MATRICES for file in folder.rglob(f"{name}.mtx")]
    return [measure_one(program, file, solver) for file in files for solver in SOLVERS]


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    rows = measure(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
    if not rows:
        sys.exit(f"{sys.argv[2]} holds none of {', '.join(MATRICES)}")
    print("| matrix | solver | iterations |", " | ".join(STEPS), "| within 16 |")
    print("|---" * (len(STEPS) + 4) + "|")
    for row in rows:
        levels = " | ".join("none" if level is None else f"{level:.1e}" for level in row.levels)
        verdict = "yes" if row.agrees() else "no"
        print(f"| {row.matrix} | {row.solver} | {row.iterations} | {levels} | {verdict} |")


if __name__ == "__main__":
    main()
