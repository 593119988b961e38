"""Precisions, the objectives of a bare algorithm, and verification."""

import json
import math
import pathlib
from fractions import Fraction

import numpy
import pytest
from conftest import plugin, run, run_json

GENERIC = ("--plugin", plugin("generic"))
HELD = ("confirmed", "proved")


@pytest.mark.parametrize("precision", ["double", "half"])
@pytest.mark.parametrize("x, rounded", [(2.5, 3), (-2.5, -3), (0.25, 0), (-6.75, -7)])
def test_generic_code_calls_the_standard_functions_by_their_full_names(precision, x, rounded):
    start = ("--start", f"x={x}", "--precision", precision)
    worst = run_json("eval", "qualified-calls", *GENERIC, *start)["worst"]
    expected = [abs(x), rounded, math.trunc(x), *math.frexp(x), x < 0, x * x, 8 * x, max(x, 0)]
    expected += [3 * x, abs(x), 2 ** math.floor(x), False, math.copysign(1, x)]
    assert expected in worst["outputs"].values() and worst["value"] == 0


def test_an_exact_objective_that_rounding_errors_inflate_is_caught():
    report = run_json("hunt", "wrong-when-large", *GENERIC, "--evals", 20000)
    assert 0.9 < report["worst"]["value"] < 1.011
    assert report["worst"]["verification"]["status"] in HELD
    assert "did not hold in higher precision" in report["warnings"][0]
    assert max(rise["value"] for rise in report["search"]["history"]) < 1.011


def test_a_measure_that_is_deliberately_wrong_is_caught_and_does_not_stop_the_hunt():
    report = run_json("hunt", "wrong-measure", *GENERIC, "--evals", 5000, "--first")
    assert report["worst"]["inputs"]["x"] <= 0.5 and 0 < report["worst"]["value"] <= 2**-53
    assert report["search"]["evaluations"] == 5000
    assert "did not hold in higher precision" in report["warnings"][0]


def test_verify_refutes_a_report_that_replay_accepts():
    report = run_json("eval", "wrong-measure", *GENERIC, "--start", 0.4)
    report["worst"].update(value=0.75, inputs={"x": 0.75})
    pathlib.Path("report.json").write_text(json.dumps(report))
    run("replay", "report.json", *GENERIC)
    assert "in higher precision" in run("verify", "report.json", *GENERIC, status=1).stdout


def test_a_nondeterministic_target_is_unstable():
    misbehaving = ("--plugin", plugin("misbehaving"))
    report = run_json("hunt", "nondeterministic", *misbehaving, "--evals", 100)
    assert report["worst"]["verification"]["status"] == "unstable"


@pytest.mark.parametrize(
    "precision, digits, dtype",
    [("single", 24, numpy.float32), ("half", 11, numpy.float16), ("bfloat16", 8, None)],
)
def test_a_generic_algorithm_runs_in_each_precision(precision, digits, dtype):
    hunt = ("hunt", "own-product", *GENERIC, "--precision", precision, "--evals", 2000)
    run(*hunt, "--out", "report.json")
    worst = json.loads(pathlib.Path("report.json").read_text())["worst"]
    result = worst["outputs"]["result"]
    for number in [*worst["inputs"]["x"], result]:
        assert (numpy.frexp(number)[0] * 2**digits).is_integer()
    a, b, c = map(Fraction, worst["inputs"]["x"])
    assert worst["value"] == pytest.approx(float(abs(Fraction(result) / (a * b + c) - 1)))
    if dtype:
        assert result == dtype(a) * dtype(b) + dtype(c)
    run("verify", "report.json", *GENERIC)


def test_functional_stability_blames_the_algorithm_and_not_the_problem():
    def worst(objective, one_pass):
        hunt = ("hunt", "own-variance", *GENERIC, "--set", f"one_pass={one_pass}")
        report = run_json(*hunt, "--objective", objective, "--evals", 20000)
        assert report["worst"]["verification"]["status"] in HELD
        return report["worst"]["value"]

    stable = worst("instability", "false")
    assert stable < 30 * 4 * 2**-53
    assert worst("instability", "true") > 1e6 * stable


def test_cancellation_in_the_data_is_a_large_error_but_no_instability():
    start = ("own-product", *GENERIC, "--start", "[0.1 10 -1]", "--objective")
    assert run_json("eval", *start, "forward-error")["worst"]["value"] == 1
    assert run_json("eval", *start, "instability")["worst"]["value"] < 2**-53


def test_a_breakdown_is_a_finding_only_if_the_problem_is_well_posed():
    def findings(start, status):
        report = run_json("eval", "own-reciprocal", *GENERIC, "--start", start, status=status)
        return [finding["kind"] for finding in report["findings"]]

    assert findings("[0.1 10 -1]", 3) == []
    assert findings("[1e160 1e155 1e160]", 1) == ["non_finite"]


def test_a_long_climb_into_artefacts_falls_back_to_a_late_value_that_holds():
    hunt = ("hunt", "ge-growth", "--set", "pivot=none", "--optimizer", "cma-es", "--evals", "2e5")
    assert run_json(*hunt)["worst"]["value"] > 1e3
