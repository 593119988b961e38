"""Shrinking keeps what is wrong, and loses what is beside the point."""

import json
import pathlib

import pytest
from conftest import example, plugin, refusal, run, run_json

MISBEHAVING = ("--plugin", plugin("misbehaving"))


def entries(inputs):
    return [entry for row in inputs["A"] for entry in row]


def test_a_growth_factor_shrinks_to_small_integers_and_is_verified_again():
    run("hunt", "ge-growth", "--stop-at", 7.99, "--out", "report.json")
    worst = run_json("shrink", "report.json", "--keep", 0.99)["worst"]
    assert worst["value"] == 8 and set(entries(worst["inputs"])) <= {-2, -1, 0, 1, 2}
    assert worst["verification"]["status"] in ("confirmed", "proved")


def test_n_falls_while_the_value_stays_above_the_threshold():
    hunt = ("hunt", "ge-growth", "--set", "n=6", "--fail-above", 3, "--stop-at", 20, "--no-shrink")
    run(*hunt, "--out", "report.json", status=1)
    run("shrink", "report.json", "--keep", 0.01, "--out", "simple.json")
    report = json.loads(pathlib.Path("simple.json").read_text())
    assert report["target"]["parameters"]["n"] == len(report["worst"]["inputs"]["A"]) < 6
    assert report["worst"]["value"] > 3
    assert report["findings"][0]["inputs"] == report["worst"]["inputs"]
    run("verify", "simple.json")


def test_a_hunt_with_a_finding_reports_both_inputs():
    eigen = ("--plugin", example("closed_form_eigen"))
    options = "--evals", 50000, "--out", "report.json"
    run("hunt", "closed-form-eigen", *eigen, *options, status=(0, 1))
    report = json.loads(pathlib.Path("report.json").read_text())
    if not report["findings"]:
        pytest.skip("this Eigen's closed-form solver has been fixed")
    worst = report["worst"]
    assert worst["shrunk"]["value"] >= worst["value"] / 2
    assert len(str(worst["shrunk"]["inputs"])) < len(str(worst["inputs"]))
    assert "its shrunk form" in run("replay", "report.json", *eigen).stdout


@pytest.mark.parametrize("how", ["segfault", "throw", "nan", "hang"])
def test_a_failure_shrinks_to_the_simplest_input_that_fails_alike(how):
    faulty = ("faulty", *MISBEHAVING, "--set", f"how={how}", "--start", "[1.7321 -0.4142]")
    timeout = ("--timeout", "300ms") if how == "hang" else ()
    (finding,) = run_json("hunt", *faulty, *timeout, "--evals", 1, status=1)["findings"]
    assert finding["inputs"]["x"] == [1.7321, -0.4142]
    assert finding["shrunk"]["inputs"]["x"] == [2, 0]


def test_a_report_that_no_longer_holds_is_not_shrunk():
    report = run_json("eval", "ge-growth")
    report["worst"]["value"] += 1
    pathlib.Path("report.json").write_text(json.dumps(report))
    assert "no longer holds" in run("shrink", "report.json", status=3).stderr
    assert "--keep" in refusal("shrink", "report.json", "--keep", 2)
