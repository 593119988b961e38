"""Proved findings, `enclose` and `solve`, judged by Python's exact fractions."""

import json
import pathlib
import signal
import subprocess
import time
from fractions import Fraction

import pytest
from conftest import PROGRAM, SOURCE, plugin, refusal, run, run_json

BOUNDS = ("--plugin", plugin("bounds"))
BRIEF = ("--evals", 2000, "--jobs", 1)


def eliminate(rows, complete):
    """The growth factor of Gaussian elimination, exactly."""
    a = [[Fraction(x) for x in row] for row in rows]
    largest = first = max(abs(x) for row in a for x in row)
    while len(a) > 1:
        columns = range(len(a) if complete else 1)
        places = ((i, j) for j in columns for i in range(len(a)))
        i, j = max(places, key=lambda p: abs(a[p[0]][p[1]]))
        a[0], a[i] = a[i], a[0]
        for row in a:
            row[0], row[j] = row[j], row[0]
        a = [[x - row[0] / a[0][0] * u for x, u in zip(row[1:], a[0][1:])] for row in a[1:]]
        largest = max(largest, *(abs(x) for row in a for x in row))
    return largest / first


def assert_proved(worst, exact):
    verification = worst["verification"]
    assert verification["status"] == "proved"
    assert verification["lower"] <= exact <= verification["upper"]
    assert verification["upper"] - verification["lower"] <= 1e-14 * exact


def enclose(*arguments, status=0):
    return run_json("enclose", *arguments, *BRIEF, status=status)


@pytest.mark.parametrize("n", [5, 8])
def test_a_complete_pivoting_finding_is_proved(n):
    report = run_json("hunt", "ge-growth", "--set", f"n={n}", "--set", "pivot=complete", *BRIEF)
    assert_proved(report["worst"], eliminate(report["worst"]["inputs"]["A"], complete=True))


def test_ties_between_thirds_are_proved_in_rationals():
    rows = [[3, 1, 1, 1], [1, 1, 0, 1], [2, 0, 1, -3], [1, 1, -3, 0]]
    start = "[" + "; ".join(" ".join(map(str, row)) for row in rows) + "]"
    worst = run_json("eval", "ge-growth", "--start", start)["worst"]
    assert_proved(worst, eliminate(rows, complete=False))


def test_a_rounding_error_is_proved_for_the_result_in_working_precision():
    target = "rounding", *BOUNDS, "--objective", "absolute-error"
    worst = run_json("eval", *target, "--start", "1.1")["worst"]
    assert_proved(worst, abs(Fraction(1.1 / 3) - Fraction(1.1) / 3))


def test_what_intervals_cannot_follow_stays_confirmed():
    report = run_json("eval", "awkward", *BOUNDS, "--objective", "epsilon", "--start", "0.5")
    assert report["worst"]["verification"]["status"] == "confirmed"


@pytest.mark.parametrize("method", ["natural", "mean-value", "affine", "taylor"])
def test_every_method_brackets_a_known_maximum(method):
    result = enclose("hill", *BOUNDS, "--method", method, "--gap", 0.01)
    assert (result["schema"], result["verdict"]) == ("worstcase-enclosure/1", "bounded")
    assert result["lower"] <= Fraction(1, 27) <= result["upper"] <= 1.01 * result["lower"]
    x, y = map(Fraction, result["witness"]["v"])
    assert x * y * (1 - x - y) >= result["lower"]


def test_a_threshold_gets_one_of_three_verdicts():
    assert enclose("hill", *BOUNDS, "--fail-above", 0.0371)["verdict"] == "safe"
    assert enclose("hill", *BOUNDS, "--fail-above", 0.037, status=1)["verdict"] == "counterexample"
    result = enclose("hill", *BOUNDS, "--fail-above", 0.0371, "--boxes", 5, status=3)
    assert (result["verdict"], result["stop"]) == ("undecided", "boxes")


def test_both_bounds_keep_to_a_narrowed_box():
    result = enclose("hill", *BOUNDS, "--box", "0:0.25", "--box", "v(2)=0.5")
    assert result["box"] == {"lower": {"v": [0, 0.5]}, "upper": {"v": [0.25, 0.5]}}
    assert 0.999 / 32 <= result["lower"] <= 1 / 32 <= result["upper"] <= 1.001 / 32


def test_bisection_finds_a_needle_that_the_hunt_misses():
    result = enclose("awkward", *BOUNDS, "--objective", "needle", "--fail-above", 2, status=1)
    assert result["lower"] == 5
    assert 0.7123456 < result["witness"]["x"] < 0.7123457


def test_growth_of_order_two_is_proved_to_be_at_most_two():
    box = "--box", "-1:1", "--box", "A(1,1)=1"
    result = enclose("ge-growth", "--set", "n=2", *box, "--fail-above", 2.001)
    assert result["verdict"] == "safe"
    assert result["lower"] <= 2 <= result["upper"]


@pytest.mark.parametrize(
    "arguments, obstacle",
    [
        (("awkward", "--objective", "pole"), "divisor may be zero"),
        (("awkward", "--objective", "cast"), "casts a number"),
        (("awkward", "--objective", "aborts"), "SIGABRT"),
        (("rounding", "--set", "form=library"), "library function"),
        (("rounding", "--set", "form=reordered"), "rounds differently on doubles"),
    ],
)
def test_what_cannot_be_bounded_is_never_safe(arguments, obstacle):
    result = enclose(*arguments, *BOUNDS, "--fail-above", 1e300, status=3)
    assert (result["verdict"], result["upper"]) == ("undecided", "inf")
    assert obstacle in result["obstacle"]


def test_an_exception_in_the_box_is_never_safe():
    result = enclose("awkward", *BOUNDS, "--objective", "throws", "--fail-above", 9, status=1)
    assert [finding["kind"] for finding in result["findings"]] == ["exception"]
    rare = enclose("rounding", *BOUNDS, "--set", "form=throws", "--fail-above", 9, status=(1, 3))
    assert rare["upper"] == "inf"


def test_a_box_of_rejected_inputs_is_not_called_safe():
    target = "awkward", *BOUNDS, "--objective", "rejected"
    done = run("enclose", *target, *BRIEF, "--fail-above", 0, status=3)
    assert "every input in this box is rejected" in done.stdout


@pytest.mark.parametrize("precision, u", [("double", 2**-53), ("single", 2**-24)])
def test_the_ceiling_for_one_division_is_half_an_ulp(precision, u):
    common = ("rounding", *BOUNDS, "--precision", precision, "--boxes", 1000)
    absolute = enclose(*common)
    assert absolute["quantity"] == "absolute_error"
    assert u / 4 < absolute["lower"] <= absolute["upper"] == u / 2
    relative = enclose(*common, "--objective", "forward-error")
    assert relative["lower"] <= relative["upper"] <= 1.01 * u


def test_horners_ceiling_is_within_a_factor_20_of_the_hunted_error():
    result = enclose("horner", "--boxes", 2000)
    assert result["box"] == {"lower": {"x": 1.9}, "upper": {"x": 2.1}}
    x, computed = result["witness"]["x"], 0.0
    for coefficient in [1, -18, 144, -672, 2016, -4032, 5376, -4608, 2304, -512]:
        computed = computed * x + coefficient
    error = abs(Fraction(computed) - (Fraction(x) - 2) ** 9)
    assert result["lower"] <= error <= result["upper"] <= 20 * result["lower"]


def test_an_interrupt_keeps_the_bound_so_far():
    endless = "--method", "natural", "--gap", "0", "--boxes", "1e9", "--time", "5m", "--evals", "10"
    command = [PROGRAM, "enclose", "hill", *BOUNDS, *endless, "--out", "e.json"]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    time.sleep(1.5)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 130
    result = json.loads(pathlib.Path("e.json").read_text())
    assert result["stop"] == "interrupted"
    assert float(result["upper"]) >= Fraction(1, 27)


@pytest.mark.parametrize(
    "arguments, words",
    [
        (("hill", "--objective", "plain"), "written for double only"),
        (("rounding", "--objective", "instability"), "has no bound over a box"),
        (("hill", "--method", "afine"), "affine"),
        (("hill", "--box", "w=0:1"), "unknown input 'w'"),
        (("hill", "--box", "v=0:2"), "beyond the input's own range"),
        (("hill", "--box", "v=1:0"), "lower end above"),
        (("hill", "--box", "v(3)=0:1"), "an index of --box"),
        (("hill", "--box", "v=a:b"), "--box v=a:b"),
        (("ge-growth", "--set", "n=9"), "81 entries vary"),
        (("ge-growth", "--set", "n=5", "--method", "taylor"), "at most 16"),
    ],
)
def test_enclose_refuses_with_the_cause(arguments, words):
    assert words in refusal("enclose", *arguments, *BOUNDS)


def system(matrix, right):
    pathlib.Path("A.txt").write_text(matrix)
    pathlib.Path("b.txt").write_text(right)
    return "solve", "A.txt", "b.txt"


@pytest.mark.parametrize("method", ["certifylssx", "certifylss", "relaxed"])
def test_solve_encloses_the_exact_solution(method):
    result = run_json(*system("2 1\n1 5\n", "1 3\n"), "--method", method)
    assert (result["schema"], result["status"]) == ("worstcase-solve/1", "certified")
    solution = [Fraction(2, 9), Fraction(5, 9)]
    for lower, exact, upper in zip(result["lower"], solution, result["upper"]):
        assert lower <= exact <= upper <= lower + 1e-14


def test_solve_takes_several_right_hand_sides_and_prints_outward_bounds():
    lines = run(*system("3 0\n0 7\n", "1 2\n1 2\n")).stdout.splitlines()[2:]
    exact = [Fraction(1, 3), Fraction(1, 7), Fraction(2, 3), Fraction(2, 7)]
    assert len(lines) == 4
    for line, x in zip(lines, exact):
        lower, upper = line[line.index("[") + 1:-1].split(", ")
        assert Fraction(lower) < x < Fraction(upper)


def test_the_json_keeps_every_field_of_its_frozen_sample():
    results = {"enclosure": enclose("horner"), "solve": run_json(*system("2 1\n1 5\n", "1 3\n"))}
    for name, result in results.items():
        sample = json.loads((SOURCE / "tests" / "samples" / f"{name}-1.json").read_text())
        assert result["schema"] == sample["schema"]
        assert all(type(result[key]) is type(value) for key, value in sample.items())


def test_could_not_certify_is_a_result():
    result = run_json(*system("1 2 3\n4 5 6\n7 8 9\n", "1\n2\n3\n"), status=1)
    assert (result["status"], result["lower"], result["upper"]) == ("failed", None, None)
    assert "singular" in result["reason"]


def test_solve_refuses_shapes_that_do_not_fit():
    assert "must be square" in refusal(*system("1 2\n", "1\n"))
    assert "must have 2 rows" in refusal(*system("1 2\n3 4\n", "1\n2\n3\n"))
    assert "real systems only" in refusal(*system("1+2i\n", "1\n"))


@pytest.mark.parametrize("everywhere", ["false", "true"])
def test_a_hunt_finds_no_broken_enclosure(everywhere):
    report = run_json("hunt", "verified-solve", "--objective", "escape", "--set", "n=3",
                      "--set", f"all_magnitudes={everywhere}", "--evals", 1e4, "--jobs", 1)
    assert 0 < report["worst"]["value"] <= 1


def test_what_the_solver_cannot_certify_is_ill_conditioned():
    worst = run_json("hunt", "verified-solve", "--set", "n=3", "--evals", 1e4, "--jobs", 1)["worst"]
    assert 0 < worst["value"] < 1e-14
