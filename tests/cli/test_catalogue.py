"""The built-in targets, end to end: the paper's figures, exact checks, and no false alarms."""

import math
import tomllib
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
from conftest import SOURCE, example, refusal, run_json

U = 2.0**-53
HELD = ("confirmed", "proved")
PAPER = tomllib.loads((SOURCE / "hunts" / "paper.toml").read_text())


def settings(**parameters):
    return [word for key, value in parameters.items() for word in ("--set", f"{key}={value}")]


def hunt(target, *options, evals=20000, **parameters):
    """The worst case of a hunt that has no finding, once it has held in higher precision."""
    report = run_json("hunt", target, *settings(**parameters), *options, "--evals", evals)
    assert report["worst"]["verification"]["status"] in HELD
    return report["worst"]


def exact(matrix):
    return np.array([[Fraction(entry) for entry in row] for row in matrix])


def norm(matrix):
    return abs(matrix).sum(axis=1).max()


def exact_pivot(S, pivoting):
    if pivoting == "none":
        return 0, 0
    if pivoting == "complete":
        return divmod(abs(S.T).argmax(), len(S))[::-1]
    i, j = abs(S[:, 0]).argmax(), 0
    while pivoting == "rook" and abs(S[i]).max() > abs(S[i, j]):
        j = abs(S[i]).argmax()
        if abs(S[:, j]).max() > abs(S[i, j]):
            i = abs(S[:, j]).argmax()
    return i, j


def exact_growth(A, pivoting):
    S = A.copy()
    largest = abs(A).max()
    while len(S) > 1:
        i, j = exact_pivot(S, pivoting)
        S[[0, i]] = S[[i, 0]]
        S[:, [0, j]] = S[:, [j, 0]]
        S = S[1:, 1:] - np.outer(S[1:, 0], S[0, 1:]) / S[0, 0]
        largest = max(largest, abs(S).max())
    return largest / abs(A).max()


@pytest.mark.parametrize("pivot", ["none", "partial", "rook", "complete"])
@pytest.mark.parametrize("n", [4, 6])
def test_a_reported_growth_factor_holds_in_rational_arithmetic(pivot, n):
    worst = hunt("ge-growth", n=n, pivot=pivot)
    assert worst["value"] > 3
    growth = exact_growth(exact(worst["inputs"]["A"]), pivot)
    assert worst["value"] == pytest.approx(float(growth), rel=1e-9)


@pytest.mark.parametrize("structure", ["general", "spd"])
def test_a_reported_strassen_residual_holds_in_rational_arithmetic(structure):
    worst = hunt("strassen-inverse", structure=structure)
    A, C, eye = exact(worst["inputs"]["A"]), exact(worst["outputs"]["C"]), exact(np.eye(4))
    residual = min(norm(A @ C - eye), norm(C @ A - eye)) / (norm(A) * norm(C))
    assert residual > 1000 * U
    assert worst["value"] == pytest.approx(float(residual), rel=0.01, abs=0)


@pytest.mark.parametrize("form", ["dual", "primal"])
def test_a_reported_vandermonde_backward_error_holds_in_rational_arithmetic(form):
    worst = hunt("bjorck-pereyra", form=form, evals=5000)
    nodes, f, a = exact([*worst["inputs"].values(), worst["outputs"]["solution"]])
    V = np.array([nodes**i for i in range(25)])
    M = V.T if form == "dual" else V
    error = abs(f - M @ a).max() / (norm(M) * abs(a).max() + abs(f).max())
    assert worst["value"] == pytest.approx(float(error), rel=0.01, abs=0)


@pytest.mark.parametrize(
    "target, parameters",
    [
        ("qr-factorization", {"method": "householder", "max_cond": "inf"}),
        ("linear-solve", {"method": "gepp"}),
        ("summation", {"method": "compensated"}),
    ],
)
def test_a_stable_method_raises_no_alarm_in_a_million_evaluations(target, parameters):
    assert U / 2 < hunt(target, evals=1000000, **parameters)["value"] < 30 * 4 * U


def test_functional_stability_separates_one_pass_from_two_pass_variance():
    def instability(method):
        return hunt("variance", "--objective", "instability", method=method)["value"]

    assert instability("one-pass") > 1e6 * instability("two-pass") > 0


def options_of(experiment):
    starts = experiment.get("start", [])
    starts = [starts] if isinstance(starts, str) else starts
    options = [word for start in starts for word in ("--start", start)]
    for key in ("objective", "optimizer"):
        options += [f"--{key}", experiment[key]] if key in experiment else []
    return options


@pytest.mark.parametrize(
    "experiment",
    [each for each in PAPER["hunt"] if each["name"] != "linpack-bound-of-r"],
    ids=lambda experiment: experiment["name"],
)
def test_the_papers_figure_is_matched_or_beaten(experiment):
    published = experiment["published"]
    stop = [] if "optimizer" in experiment else ["--stop-at", 1.02 * published]
    worst = hunt(
        experiment["target"],
        *options_of(experiment),
        *stop,
        evals=PAPER["defaults"]["evals"],
        **experiment.get("set", {}),
    )
    if stop:
        assert worst["value"] > 1.01 * published
    else:
        assert worst["value"] == pytest.approx(published, rel=1e-3)


@pytest.mark.parametrize("n", [2, 4])
def test_linpack_for_a_triangle_falls_short_of_the_trivial_bound_by_the_proved_factor(n):
    worst = hunt("condition-estimate", "--objective", "trivial-bound", estimator="linpack", n=n)
    assert worst["value"] == pytest.approx((1 + math.sqrt(n)) / 2, rel=1e-3)


def look_behind(R, weights):
    """The estimate from its definition, keeping the vectors and leaving the rotation to LAPACK."""
    L = R[::-1, ::-1]
    w = 1 / abs(L.diagonal()) if weights == "diagonal" else np.ones(len(L))
    y = np.zeros(len(L))
    for k in range(len(L)):
        unit = np.eye(len(L))[k] / L[k, k]
        Y = np.column_stack([unit, y - unit * (L[k] @ y)])
        sums = w[k + 1:, None] * (L[k + 1:] @ Y)
        y = Y @ np.linalg.svd(np.vstack([Y, sums]))[2][0]
    return 1 / np.linalg.norm(y)


@pytest.mark.parametrize(
    "weights, A, ratio",
    [
        ("unit", [[9, 8, 0], [0, 3, 0], [0, 0, 1]], 2.21),
        ("diagonal", [[31, 30, 30, 1], [0, 7, 5, 0], [0, 0, 3, 0], [0, 0, 0, 2]], 1.17),
    ],
)
def test_the_counterexamples_to_the_open_question_hold_independently(weights, A, ratio):
    R = scipy.linalg.qr(A, pivoting=True)[1]
    expected = look_behind(R, weights) / abs(R[-1, -1])
    assert expected == pytest.approx(ratio, abs=0.005)
    start = "[" + "; ".join(" ".join(map(str, row)) for row in A) + "]"
    options = ("--objective", "trivial-bound", "--start", start, *settings(weights=weights))
    report = run_json("eval", "sigma-min-estimate", *options)
    assert report["worst"]["value"] == pytest.approx(expected, rel=1e-9)


def test_only_the_trivial_bound_takes_a_full_matrix():
    full = ("eval", "sigma-min-estimate", "--start", "hilbert", "--objective", "trivial-bound")
    assert run_json(*full)["worst"]["inputs"]["A"][3][0] == 0.25
    A = np.array(hunt("sigma-min-estimate", evals=2000)["inputs"]["A"])
    assert not np.tril(A, -1).any()


def test_a_library_estimator_says_that_it_has_no_low_precision():
    assert "double only" in refusal("hunt", "condition-estimate", "--precision", "half")


@pytest.mark.parametrize("precision, u", [("double", U), ("single", 2.0**-24)])
def test_the_cholesky_example_is_stable_in_the_working_precision(precision, u):
    worst = hunt("own-cholesky", "--plugin", example("cholesky"), "--precision", precision)
    assert u < worst["value"] < 30 * 4 * u
