"""The default search finds the known faults of Eigen and LAPACK, and no others beside them.

Each test first tries an input on which the fault is known to show, and skips if it does not: the
installed library has then been mended.
"""

import pathlib

import pytest
from conftest import example, run_json

DIAGONAL = [1, -1, -2, -1, 1, 2, 1, 2, -1, 2, 1, -1, 2, -2, 1, 2]
ABOVE = [0, 1, -2, 0, -1, -1, -2, 0, -2, -2, 0, 0, -1, 1, 2, 0]
BIDIAGONAL = [([0] * i + [DIAGONAL[i], ABOVE[i]] + [0] * 16)[:16] for i in range(16)]

FAULTS = {
    "eigen_bdcsvd": {"A": BIDIAGONAL},
    "eigen_direct": {"A": [[1, -2, 0], [-2, -2, 0], [0, 0, 2]]},
    "eigen_schur": {"A": [[0, 0, 0, -2], [1, 0, 0, 0], [0, 1, 0, 2], [0, 0, 2, 0]]},
    "eigen_exp": {"A": [[1, 1e20, 0], [0, -1, 0], [0, 0, 0]]},
    "eigen_log": {"A": [[0, 1, 0], [0, 0, 0], [0, 0, 0]]},
    "lapack_dstemr": {"d": [[-2], [-2]], "e": [[1]]},
    "lapack_dlarfgp": {"x": [[1e-100], [1e-205]]},
}


def target(name):
    timeout = "0.2s" if name == "eigen_log" else "10s"
    return name.replace("_", "-"), "--plugin", example(name), "--timeout", timeout


def fails_at(name, inputs):
    starts = []
    for input_name, rows in inputs.items():
        path = pathlib.Path(f"{input_name}.txt")
        path.write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
        starts += ["--start", f"{input_name}={path}"]
    return bool(run_json("eval", *target(name), *starts, status=(0, 1))["findings"])


@pytest.mark.parametrize("name", FAULTS)
def test_a_known_fault_is_found_from_the_default_start(name):
    if not fails_at(name, FAULTS[name]):
        pytest.skip("the installed library does not have this fault")
    report = run_json("hunt", *target(name), "--first", "--evals", "3e7", status=1)
    kinds = {finding["kind"] for finding in report["findings"]}
    assert kinds <= ({"hang"} if name == "eigen_log" else {"threshold", "non_finite"})


@pytest.mark.parametrize(
    "name, solver, evaluations",
    [
        ("eigen_bdcsvd", "jacobi", 5000),
        ("eigen_direct", "iterative", 200000),
        ("lapack_dstemr", "dsyev", 200000),
        ("lapack_dlarfgp", "dlarfg", 200000),
    ],
)
def test_a_sound_counterpart_raises_no_alarm(name, solver, evaluations):
    report = run_json("hunt", *target(name), "--set", f"solver={solver}", "--evals", evaluations)
    assert report["findings"] == []
    assert 0 < report["worst"]["value"] < 1e-12
