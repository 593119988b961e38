"""A report claims no more than is true, and reports of the first version still open."""

import json
import pathlib
from fractions import Fraction

import pytest
from conftest import SOURCE, plugin, run, run_json, strict_json

# Growth with complete pivoting is at most 2.25 for n = 3 (Cohen, 1974), and this matrix attains it.
SHARP = ("ge-growth", "--set", "n=3", "--set", "pivot=complete")
ROUNDS_UP = "[-1.8 -1.8 -0.9; -1.8 0.9 1.8; -0.9 1.8 -1.8]"
SAMPLES = SOURCE / "tests" / "samples"


@pytest.mark.parametrize("more", [(), ("--first",)])
def test_a_rounding_error_above_a_sharp_bound_is_no_finding(more):
    report = run_json("hunt", *SHARP, "--fail-above", 2.25, "--evals", 50000, *more)
    assert report["findings"] == []
    assert report["search"]["evaluations"] == 50000
    assert 2.25 - 1e-9 < report["worst"]["value"] <= 2.25


def test_a_threshold_just_under_a_sharp_bound_is_still_passed():
    report = run_json("hunt", *SHARP, "--fail-above", 2.25 - 1e-9, "--evals", 50000, status=1)
    assert report["worst"]["verification"]["lower"] > 2.25 - 1e-9


def test_verify_refutes_a_finding_that_only_rounding_errors_make():
    report = run_json("eval", *SHARP, "--start", ROUNDS_UP)
    assert report["worst"]["value"] > 2.25
    report["target"]["fails_above"] = 2.25
    pathlib.Path("report.json").write_text(json.dumps(report))
    assert "in higher precision" in run("verify", "report.json", status=1).stdout


def test_a_stall_of_the_machine_does_not_hide_a_real_hang():
    hunt = ("hunt", "stalls-once", "--plugin", plugin("misbehaving"), "--jobs", 1, "--no-shrink")
    report = run_json(*hunt, "--evals", 60, "--timeout", "300ms", status=1)
    [finding] = report["findings"]
    assert finding["kind"] == "hang" and finding["inputs"]["x"] > 0.75
    assert any("timed out" in warning for warning in report["warnings"])


def test_an_objective_that_casts_to_double_is_not_confirmed():
    cast = ("awkward", "--plugin", plugin("bounds"), "--objective", "cast")
    verification = run_json("eval", *cast, "--start", 0.5)["worst"]["verification"]
    assert verification["status"] == "replayed" and "casts" in verification["note"]


def test_the_proof_of_a_ratio_encloses_the_exact_ratio():
    # The second pivot is 7 with partial pivoting and 21/4 with complete; 4/3 is no double.
    start = ("ge-growth", "--set", "n=2", "--set", "pivot=partial", "--start", "[3 -4; 3 3]")
    ratio = run_json("eval", *start, "--objective", "ratio:pivot=complete")["worst"]["verification"]
    assert ratio["status"] == "proved"
    assert ratio["lower"] <= Fraction(4, 3) <= ratio["upper"]


@pytest.mark.parametrize(
    "name, kind, shown",
    [("report-1", "threshold", "1-6e-15i"), ("report-1-non-finite", "non_finite", "NaN")],
)
def test_a_report_of_the_first_version_is_shown_and_replayed(name, kind, shown):
    sample = SAMPLES / f"{name}.json"
    finding = strict_json(sample.read_text())["findings"][0]
    assert finding["kind"] == kind and finding["shrunk"]
    assert shown in run("show", sample, status=(0, 1)).stdout
    run("show", sample, "--html", "page.html", status=(0, 1))
    target = strict_json(sample.read_text())["target"]["name"]
    assert target in pathlib.Path("page.html").read_text()
    assert "its shrunk form" in run("replay", sample).stdout
