"""The default search reaches the published growth factors, and they hold in exact arithmetic."""

from fractions import Fraction

import pytest
from conftest import plugin, refusal, run_json


def exact_growth(rows, complete):
    A = [[Fraction(entry) for entry in row] for row in rows]
    first = largest = max(abs(entry) for row in A for entry in row)
    while len(A) > 1:
        places = [(i, j) for j in range(len(A) if complete else 1) for i in range(len(A))]
        p, q = max(places, key=lambda place: abs(A[place[0]][place[1]]))
        A[0], A[p] = A[p], A[0]
        for row in A:
            row[0], row[q] = row[q], row[0]
        A = [[a - row[0] / A[0][0] * u for a, u in zip(row[1:], A[0][1:])] for row in A[1:]]
        largest = max(largest, *(abs(entry) for row in A for entry in row))
    return float(largest / first)


def reach(value, *target):
    worst = run_json("hunt", *target, "--stop-at", value, "--evals", "5e6")["worst"]
    assert worst["value"] >= value
    return worst


@pytest.mark.parametrize(
    "pivot, n, record",
    [
        ("complete", 5, 4.1325),
        ("complete", 6, 5),
        ("complete", 7, 6.0569),
        ("complete", 8, 8),
        ("partial", 8, 128),
    ],
)
def test_the_records_are_reached_and_hold_exactly(pivot, n, record):
    worst = reach(record - 1e-4, "ge-growth", "--set", f"pivot={pivot}", "--set", f"n={n}")
    exact = exact_growth(worst["inputs"]["A"], pivot == "complete")
    assert exact == pytest.approx(worst["value"], rel=1e-9)


@pytest.mark.parametrize("n, published", [(3, 2.9), (4, 4.16), (5, 5.36)])
def test_rook_pivoting_passes_the_figures_of_highams_book(n, published):
    reach(published, "ge-growth", "--set", "pivot=rook", "--set", f"n={n}")


def test_a_users_own_elimination_needs_no_constraints_written():
    own = ("own-growth", "--plugin", plugin("generic"), "--set", "n=7")
    worst = reach(6.0568, *own)
    assert worst["found_by"] == "branch-polish"
    assert exact_growth(worst["inputs"]["A"], True) == pytest.approx(worst["value"], rel=1e-9)


def test_branch_polish_is_refused_for_a_target_that_is_not_generic():
    faulty = ("faulty", "--plugin", plugin("misbehaving"))
    assert "generic" in refusal("hunt", *faulty, "--optimizer", "branch-polish")
