"""What depends on the processor. scripts/cross-test runs these on aarch64 too."""

import pytest
from conftest import plugin, run_json


def hunt_flushing(target):
    return run_json("hunt", target, "--plugin", plugin("flushing"), "--evals", 200)


def test_a_target_that_leaves_subnormal_numbers_alone_gets_no_warning():
    report = hunt_flushing("never-flushes")
    assert (report["worst"]["value"], report["warnings"]) == (0, [])


def test_flush_to_zero_set_on_loading_is_reported_and_holds_for_the_target():
    report = hunt_flushing("flushes-on-loading")
    assert report["worst"]["value"] == 1
    (warning,) = report["warnings"]
    assert "loading the target changed the floating-point state" in warning


def test_flush_to_zero_set_in_an_evaluation_is_reported_and_undone():
    report = hunt_flushing("flushes-in-evaluations")
    assert report["worst"]["value"] == 0
    (warning,) = report["warnings"]
    assert "it was restored each time" in warning


def test_a_hunt_reaches_and_proves_cryers_bound_for_complete_pivoting():
    problem = "ge-growth", "--set", "n=4", "--set", "pivot=complete"
    worst = run_json("hunt", *problem, "--evals", 20000)["worst"]
    assert worst["value"] == pytest.approx(4, rel=1e-6)
    assert worst["verification"]["status"] == "proved"
