"""A hunt from end to end: the paper's runs, budgets, reproducibility, starts and reports."""

import json
import pathlib

import jsonschema
import pytest
from conftest import SOURCE, plugin, refusal, run, run_json, strict_json

MISBEHAVING = ("--plugin", plugin("misbehaving"))


def counts(stage):
    return stage["optimizer"], stage["iterations"], stage["evaluations"]


def test_mds_without_pivoting_repeats_the_papers_run():
    report = run_json(*"hunt ge-growth --set pivot=none --start identity --optimizer mds".split())
    assert [counts(stage) for stage in report["search"]["stages"]] == [("mds", 11, 433)]
    assert report["worst"]["value"] == pytest.approx(1.226e5, rel=5e-4)
    assert report["search"]["stop"] == "converged"


def test_mds_then_ad_repeats_the_papers_run():
    report = run_json(*"hunt ge-growth --start sine --optimizer mds,ad".split())
    stages = report["search"]["stages"]
    assert [counts(stage) for stage in stages] == [("mds", 29, 1169), ("ad", 5, 403)]
    assert [stage["value"] for stage in stages] == pytest.approx([5.862, 7.939], abs=5e-4)
    assert report["search"]["evaluations"] == 1169 + 403


@pytest.mark.parametrize(
    "arguments",
    [
        ("ge-growth", "--set", "n=6", "--evals", 30000),
        ("ge-growth", "--set", "n=5", "--set", "pivot=rook", "--evals", 30000, "--stop-at", 4),
        ("ge-growth", "--optimizer", "mds,ad", "--restarts", "--evals", 20000),
        ("faulty", *MISBEHAVING, "--set", "how=segfault", "--evals", 2000),
        ("faulty", *MISBEHAVING, "--set", "above=1.99", "--first", "--evals", 20000),
    ],
)
def test_the_number_of_jobs_changes_nothing(arguments):
    reports = [run_json("hunt", *arguments, "--jobs", jobs, status=(0, 1)) for jobs in (1, 2, 5)]
    for report in reports:
        del report["search"]["seconds"], report["search"]["check_seconds"]
    assert reports[0] == reports[1] == reports[2]


def test_another_seed_is_another_search():
    hunt = ("hunt", "ge-growth", "--set", "n=8", "--evals", 500, "--seed")
    assert run_json(*hunt, 1)["worst"]["inputs"] != run_json(*hunt, 2)["worst"]["inputs"]


@pytest.mark.parametrize("evals", [0, 1, 2, 17, 1001])
@pytest.mark.parametrize("optimizer", [("auto",), ("mds,ad", "--restarts")])
def test_the_budget_is_spent_exactly(evals, optimizer):
    search = run_json("hunt", "ge-growth", "--evals", evals, "--optimizer", *optimizer)["search"]
    assert (search["evaluations"], search["stop"]) == (evals, "evaluations")
    assert sum(stage["evaluations"] for stage in search["stages"]) == evals


def test_a_time_budget_ends_the_search():
    assert run_json("hunt", "ge-growth", "--time", "500ms")["search"]["stop"] == "time"


def test_a_threshold_makes_a_finding_and_first_stops_at_it():
    report = run_json("hunt", "ge-growth", "--fail-above", 3, "--first", status=1)
    assert [finding["kind"] for finding in report["findings"]] == ["threshold"]
    assert report["findings"][0]["value"] == report["worst"]["value"] > 3
    assert report["search"]["stop"] == "first_finding"


def test_the_history_rises_to_the_worst_value():
    report = run_json("hunt", "ge-growth", "--set", "n=7", "--evals", 50000)
    history = report["search"]["history"]
    assert all(a["value"] < b["value"] for a, b in zip(history, history[1:]))
    assert all(a["evaluations"] < b["evaluations"] for a, b in zip(history, history[1:]))
    assert history[-1]["value"] == report["worst"]["value"]


def test_a_hunt_names_a_new_report_and_its_replay_command_works():
    summaries = [run("hunt", "faulty", *MISBEHAVING, "--evals", 500, status=1) for _ in range(2)]
    assert len(list(pathlib.Path("worstcase-out").iterdir())) == 2
    command = summaries[0].stdout.split("Replay")[1].split()
    assert command[:2] == ["worstcase", "replay"]
    assert "holds" in run(*command[1:]).stdout


def test_replay_notices_a_change_in_the_last_bit():
    report = run_json("hunt", "ge-growth", "--evals", 100)
    report["worst"]["value"] *= 1 + 2**-52
    pathlib.Path("changed.json").write_text(json.dumps(report))
    assert "does not hold" in run("replay", "changed.json", status=1).stdout


def test_a_report_never_loads_the_plugin_that_it_names():
    run("hunt", "faulty", *MISBEHAVING, "--evals", 1, "--out", "report.json")
    for command in ("replay", "verify"):
        assert "--plugin" in refusal(command, "report.json")


def test_every_structure_holds_at_every_evaluation():
    report = run_json("hunt", "structured", *MISBEHAVING, "--evals", 30000)
    worst = report["worst"]
    assert worst["outputs"]["B"] == worst["inputs"]["B"]
    assert worst["outputs"]["twice"] == {part: 2 * x for part, x in worst["inputs"]["z"].items()}
    assert worst["inputs"]["B"][1][0] == 5


def test_a_start_comes_from_a_table_a_report_or_the_command_line_and_sets_n():
    pathlib.Path("start.txt").write_text("1 0 1\n-1 1 1\n-1 -1 1\n")
    run("eval", "ge-growth", "--start", "start.txt", "--out", "report.json")
    for start in ("A=start.txt", "report.json", "[1 0 1; -1 1 1; -1 -1 1]"):
        report = run_json("eval", "ge-growth", "--start", start)
        assert report["worst"]["value"] == 4
        assert report["worst"]["inputs"]["A"] == [[1, 0, 1], [-1, 1, 1], [-1, -1, 1]]
        assert report["target"]["parameters"]["n"] == 3


def test_details_give_the_condition_number_even_where_double_cannot():
    def condition(start, *more):
        report = run_json("eval", "ge-growth", "--start", start, *more)
        return report["worst"]["details"]["A"]["condition"]

    assert condition("hilbert") == pytest.approx(15513.7387, rel=1e-3)
    assert condition("[1 1e20; 0 1]") == pytest.approx(1e40, rel=1e-3)
    assert condition("[1 2 3; 4 5 6; 7 8 9]") == "inf"


def closed(schema):
    """The schema with no room for fields that it does not list."""
    if isinstance(schema, list):
        return [closed(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    result = {key: closed(value) for key, value in schema.items()}
    return {**result, "additionalProperties": False} if "properties" in schema else result


@pytest.mark.parametrize(
    "arguments",
    [
        ("hunt", "ge-growth", "--evals", 3000, "--fail-above", 2),
        ("hunt", "structured", *MISBEHAVING, "--evals", 300),
        ("hunt", "faulty", *MISBEHAVING, "--evals", 500),
        ("hunt", "faulty", *MISBEHAVING, "--set", "how=throw", "--evals", 500),
        ("hunt", "rejects-all", *MISBEHAVING, "--evals", 10),
        ("eval", "ge-growth", "--start", "ones"),
    ],
)
def test_real_reports_match_the_schema(arguments):
    schema = strict_json((SOURCE / "schemas" / "report.schema.json").read_text())
    jsonschema.validate(run_json(*arguments, status=(0, 1, 3)), closed(schema))
