"""`worstcase noise`, noise as an objective, and what a hunt says of its worst input's surroundings.

The published figures are from Moré and Wild, "Estimating computational noise", 2011.
"""

import math
import pathlib
import statistics
import sys

import pytest
from conftest import PROGRAM, SOURCE, plugin, refusal, run, run_json, strict_json

NOISY = ("--plugin", plugin("noisy"))
TABLE_3_1 = [1.003, 1.01054, 1.02023, 1.03225, 1.04092, 1.0493, 1.05882]


def saved(values):
    pathlib.Path("values.txt").write_text("\n".join(map(str, values)) + "\n")
    return "values.txt"


def within_4(estimate, truth):
    return truth / 4 <= estimate <= truth * 4


def test_table_3_1_has_order_2_and_its_difference_table_is_shown():
    result = run_json("noise", "--values", saved(TABLE_3_1))
    assert (result["status"], result["order"]) == ("found", 2)
    assert result["noise"] == pytest.approx(8.69e-4, rel=1e-3)
    assert result["relative_noise"] == pytest.approx(8.69e-4 / 1.03225, rel=1e-3)
    text = run("noise", "--values", "values.txt").stdout
    assert "7.54e-03" in text and "*8.69e-04" in text


@pytest.mark.parametrize(
    "content",
    [
        ", ".join(map(str, TABLE_3_1)).encode(),
        str(TABLE_3_1).encode(),
        ("f\r\n" + "\r\n".join(map(str, TABLE_3_1)).replace(".", ",")).encode("utf-16"),
    ],
)
def test_values_read_alike_however_they_were_saved(content):
    pathlib.Path("saved.csv").write_bytes(content)
    assert run_json("noise", "--values", "saved.csv")["values"] == TABLE_3_1


def test_odd_values_get_a_clear_answer_and_no_made_up_level():
    constant = run_json("noise", "--values", saved([2.0] * 7))
    assert (constant["status"], constant["noise"]) == ("step_too_small", None)
    assert "constant" in constant["note"]
    coarse = run_json("noise", "--values", saved([2.0**k for k in range(7)]))
    assert (coarse["status"], coarse["noise"]) == ("step_too_large", None)
    straddling = run_json("noise", "--values", saved([value - 1.03 for value in TABLE_3_1]))
    assert straddling["noise"] == pytest.approx(8.69e-4, rel=1e-3)
    assert straddling["relative_noise"] is None and "straddle" in straddling["note"]
    assert "value 3 is NaN" in refusal("noise", "--values", saved([1, 1.01, "nan", 1.02, 1]))
    assert "at least 4" in refusal("noise", "--values", saved([1, 1.01, 1.02]))


def test_values_that_are_all_error_get_a_level_when_the_user_says_so():
    errors = [3e-16, 1e-16, 4e-16, 1e-16, 5e-16, 2e-16, 6e-16]
    assert "--pure-noise" in run("noise", "--values", saved(errors)).stderr
    level = run_json("noise", "--values", "values.txt", "--pure-noise")["noise"]
    assert within_4(level, statistics.stdev(errors))


def test_a_plugins_noise_is_found_with_its_spread_over_directions():
    result = run_json("noise", "hiss", *NOISY, "--start", "3")
    assert within_4(result["noise"], 1e-4)
    levels = sorted(direction["noise"] for direction in result["directions"])
    assert result["noise"] == levels[2]
    assert result["spread"] == dict(found=5, smallest=levels[0], largest=levels[4], agree=True)


def test_odd_targets_get_a_clear_answer_and_no_made_up_level():
    constant = run_json("noise", "hiss", *NOISY, "--objective", "constant")
    assert (constant["status"], constant["noise"]) == ("step_too_small", None)
    centred = run_json("noise", "hiss", *NOISY, "--objective", "centred")
    assert within_4(centred["noise"], 1e-7) and centred["relative_noise"] is None
    nan = run_json("noise", "hiss", *NOISY, "--objective", "nan", status=3)
    assert nan["noise"] is None and "NaN" in nan["note"]
    assert "crash" in run("noise", "peak", *NOISY, "--objective", "alone", status=3).stderr


def test_a_recorded_vector_gets_a_level_for_each_entry():
    result = run_json("noise", "hiss", *NOISY, "--output", "pair")
    assert within_4(result["entry_noise"][0], 3e-6) and within_4(result["entry_noise"][1], 4e-9)
    assert result["noise"] == pytest.approx(math.hypot(*result["entry_noise"]))
    assert "pair" in refusal("noise", "hiss", *NOISY, "--output", "piar")


def test_directions_that_disagree_are_warned_of():
    done = run("noise", "hiss", *NOISY, "--objective", "spiky", "--directions", 20)
    assert "disagree" in done.stderr


def test_sampling_keeps_to_every_limit_and_structure():
    for step in ("1e-11", "1e-2"):
        result = run_json("noise", "cornered", *NOISY, "--step", step, "--fixed-step")
        assert result["spread"]["found"] == 5 and within_4(result["noise"], 1e-6)


def test_a_bad_direction_is_refused_or_explained():
    assert "has 2 numbers" in refusal("noise", "kahan-rational", "--direction", "1 2")
    assert "is zero" in refusal("noise", "kahan-rational", "--direction", "0")
    outwards = run("noise", "kahan-rational", "--start", 4, "--direction", 1, status=3)
    assert "limits" in outwards.stdout


def test_a_program_that_prints_six_digits_has_the_noise_of_that_rounding():
    pathlib.Path("root.py").write_text(
        "import sys\nfor line in sys.stdin: print('%.5f' % float(line) ** 0.5, flush=True)\n"
    )
    target = ("--exec", f"{sys.executable} root.py", "--input", "x=1", "--start", "2")
    assert within_4(run_json("noise", *target)["noise"], 1e-5 / math.sqrt(12))
    value = run_json("eval", *target, "--objective", "noise")["worst"]["value"]
    assert within_4(value, 1e-5 / math.sqrt(12))


def test_a_hunt_finds_where_a_routine_is_noisiest_and_its_report_serves_again():
    run("hunt", "hiss", *NOISY, "--objective", "noise", "--evals", 3000, "--out", "loud.json")
    run("replay", "loud.json", *NOISY)
    assert "--plugin" in refusal("noise", "loud.json")
    there = run_json("noise", "loud.json", *NOISY)
    assert there["inputs"]["x"] == pytest.approx(3, abs=0.25)
    assert there["target"]["objective"] == "value" and there["noise"] > 1e-5


def test_the_noise_objective_takes_an_output_or_another_objective():
    def value(objective):
        return run_json("eval", "hiss", *NOISY, "--objective", objective)["worst"]["value"]

    assert within_4(value("noise:pair"), 3e-6)
    assert within_4(value("relative-noise:pair"), 3e-6 / math.sqrt(2))
    assert value("noise:constant") == 0
    assert "pair" in refusal("hunt", "hiss", *NOISY, "--objective", "noise:piar", "--evals", 10)
    assert "'noise'" in refusal("eval", "hiss", *NOISY, "--objective", "nosie")


@pytest.mark.parametrize("objective, robust, nearby", [("broad", True, 9), ("needle", False, 1)])
def test_a_hunt_tells_a_robust_finding_from_a_needle(objective, robust, nearby):
    report = run_json("hunt", "peak", *NOISY, "--objective", objective, "--evals", 50)
    around = report["worst"]["neighbourhood"]
    assert around["robust"] == robust and around["nearby_value"] == pytest.approx(nearby)
    assert report["search"]["evaluations"] == 50 and report["search"]["check_evaluations"] > 9


def test_a_hunt_gives_the_noise_at_its_worst_input():
    worst = run_json("hunt", "hiss", *NOISY, "--evals", 2000)["worst"]
    level = 10 ** (-4 - 2 * abs(worst["inputs"]["x"] - 3))
    assert within_4(worst["neighbourhood"]["noise"], level)


def test_an_input_whose_neighbours_all_crash_is_called_neither():
    start_only = ("--optimizer", "ad", "--evals", 1)
    text = run("hunt", "peak", *NOISY, "--objective", "alone", *start_only).stdout
    assert "crash" in text and "needle" not in text and "robust" not in text


def test_kahans_function_has_noise_near_2e_14_over_the_papers_steps():
    fixed = ("noise", "kahan-rational", "--direction", 1, "--fixed-step", "--step")
    levels = [run_json(*fixed, 2.0**-k)["noise"] for k in range(10, 53)]
    found = [level for level in levels if level is not None]
    assert len(found) >= 39 and within_4(statistics.median(found), 2e-14)


def test_newtons_square_root_is_about_as_noisy_as_its_tolerance_allows():
    # |x - sqrt(t)| is at most 1e-2 / (2 sqrt(0.5)) = 7e-3.
    assert 1e-4 < run_json("noise", "newton-sqrt")["noise"] < 7e-3


def test_on_alpha_pinene_the_noise_test_stops_sooner_than_a_tolerance_of_5e_16():
    search = "hunt", "alpha-pinene", "--optimizer", "nelder-mead", "--tol", 5e-16, "--evals", 20000
    by_tolerance = run_json(*search)
    by_noise = run_json(*search, "--stop-noise", 10)
    assert by_noise["search"]["stop"] == "converged"
    assert by_noise["worst"]["value"] == pytest.approx(-19.872, abs=1e-3)
    assert by_noise["search"]["evaluations"] < by_tolerance["search"]["evaluations"]


def test_alpha_pinene_has_its_published_least_sum_of_squares():
    best = ("--start", "5.92585 2.96340 2.04728 27.44679 3.99795")
    tight = ("--set", "relative_tolerance=1e-12", "--set", "absolute_tolerance=1e-12")
    value = run_json("eval", "alpha-pinene", *best, *tight)["worst"]["value"]
    assert value == pytest.approx(-19.872167, abs=1e-6)


@pytest.mark.parametrize("solver", ["cg", "bicgstab", "minres"])
def test_krylov_solvers_solve_the_scaled_system(solver):
    # Scaled, the matrix is [1 0.5; 0.5 1], which takes (2, 0) to (2, 1).
    pathlib.Path("A.txt").write_text("4 3\n3 9\n")
    settings = ("--set", f"solver={solver}", "--set", "matrix=A.txt", "--set", "tolerance=1e-12")
    worst = run_json("eval", "krylov", *settings, "--start", "2 1")["worst"]
    assert worst["outputs"]["y"] == pytest.approx([2, 0], abs=1e-10)
    pathlib.Path("A.txt").write_text("4 3\n1 9\n")
    assert "not symmetric" in refusal("eval", "krylov", *settings)


def test_krylov_estimates_agree_within_16_on_the_public_matrices(outside_data):
    sys.path.insert(0, str(SOURCE / "benchmarks"))
    import krylov_noise

    rows = krylov_noise.measure(PROGRAM, outside_data / "matrices")
    assert len(rows) == 24 and all(row.agrees() for row in rows)


def test_the_json_keeps_every_field_of_the_frozen_sample():
    sample = strict_json((SOURCE / "tests/samples/noise-1.json").read_text())
    assert sample.items() <= run_json("noise", "--values", saved(TABLE_3_1)).items()


@pytest.mark.parametrize("threshold, robust", [(0.5, True), (2, False)])
def test_a_finding_is_no_needle_if_its_neighbours_pass_the_threshold_too(threshold, robust):
    hunt = ("hunt", "peak", *NOISY, "--objective", "needle", "--evals", 50)
    around = run_json(*hunt, "--fail-above", threshold, status=1)["worst"]["neighbourhood"]
    assert around["nearby_value"] == 1 and around["robust"] == robust
