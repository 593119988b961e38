"""Generic code on which a report could claim too much: statics, casts, floats and references."""

import pathlib
import subprocess
from fractions import Fraction

import numpy
import pytest
from conftest import BUILD, SOURCE, plugin, refusal, run, run_json

CLAIMS = ("--plugin", plugin("claims"))
NOT_FOR_FLOAT = ("--plugin", plugin("not_for_float"))
BRIEF = ("--evals", 500, "--jobs", 1, "--no-shrink")
SINGLE = ("--precision", "single")
COMPILER = next(
    line.split("=")[1]
    for line in (BUILD / "CMakeCache.txt").read_text().splitlines()
    if line.startswith("CMAKE_CXX_COMPILER:")
)
needs_gcc = pytest.mark.skipif("clang" in COMPILER, reason="only GCC tries float unasked")


def is_simulated(report):
    return any("is simulated" in warning for warning in report["warnings"])


@pytest.mark.parametrize("where", ["function", "namespace"])
@pytest.mark.parametrize("precision", ["double", "single", "half"])
def test_a_kept_number_is_never_proved_safe(where, precision):
    # At x = 3 the error is 2^-54 in double, and more in the others.
    kept = ("kept", *CLAIMS, "--set", f"where={where}", "--precision", precision)
    run("enclose", *kept, *BRIEF[:4], "--boxes", 200, "--fail-above", 1e-17, status=(1, 2, 3))
    exact = run_json("eval", *kept, "--objective", "value", "--start", 3, status=(0, 3))["worst"]
    assert exact is None or exact["verification"]["status"] == "replayed"


def test_the_rounding_error_of_a_static_is_seen_or_refused():
    at_3 = ("eval", "kept", *CLAIMS, "--objective", "absolute-error", "--start", 3)
    worst = run_json(*at_3)["worst"]
    assert worst["value"] == 2**-54 and "keeps a number" in worst["verification"]["note"]
    assert "static" in refusal(*at_3, "--precision", "half")
    assert "static" in refusal(*at_3, "--set", "where=namespace")


def test_a_static_that_algorithm_and_measure_share_is_not_confirmed():
    worst = run_json("eval", "shared-static", *NOT_FOR_FLOAT, *SINGLE, "--start", 1)["worst"]
    assert worst["verification"]["status"] == "replayed" and worst["value"] > 1e-9


def test_the_sign_of_a_zero_is_the_same_in_the_reference():
    start = ("--start", "s=0", "--start", "p=-1")
    assert run_json("eval", "quadratic", *CLAIMS, *start)["worst"]["value"] == 0
    report = run_json("hunt", "quadratic", *CLAIMS, "--objective", "instability", *BRIEF)
    assert report["worst"]["value"] < 8 * 2**-53


def test_an_error_is_seen_although_the_first_reference_makes_it_too():
    worst = run_json("hunt", "naive-softplus", *CLAIMS, *BRIEF)["worst"]
    assert worst["value"] == 1 and worst["verification"]["status"] == "proved"


@pytest.mark.parametrize("how", ["whole", "part"])
def test_a_cast_that_hides_the_arithmetic_is_refused(how):
    assert "measured_objective" in refusal("hunt", "cast", *CLAIMS, "--set", f"how={how}", *BRIEF)


def test_arithmetic_behind_a_cast_to_an_integer_never_passes():
    report = run_json("hunt", "cast", *CLAIMS, "--set", "how=integer", *BRIEF, status=3)
    assert "measured_objective" in report["warnings"][0]


def test_casts_for_a_count_and_a_branch_still_work():
    report = run_json("hunt", "cast", *CLAIMS, "--set", "how=harmless", *BRIEF)
    assert 0 < report["worst"]["value"] < 9 * 2**-53


@needs_gcc
@pytest.mark.parametrize("objective", ["forward-error", "measured"])
def test_single_precision_promotes_and_rounds_as_float_does(objective):
    x = float(numpy.float32(0.00010103))
    literal = ("eval", "literal", *CLAIMS, *SINGLE, "--objective", objective, "--start", x)
    report = run_json(*literal)
    assert report["worst"]["value"] == 0 and not is_simulated(report)
    stored = run_json(*literal, "--set", "stored=true")["worst"]["verification"]
    error = abs(Fraction(float(numpy.float32(x + 1)) - 1) / Fraction(x) - 1)
    assert stored["status"] == "proved" and stored["lower"] <= error <= stored["upper"]


@needs_gcc
def test_single_precision_runs_the_librarys_own_complex_division():
    start = ("--start", "[1e20 1e20 1e20 1e20]")
    worst = run_json("eval", "divide", *CLAIMS, *SINGLE, *start)["worst"]
    assert worst["outputs"]["result"] == [1, 0]


@needs_gcc
def test_no_ceiling_is_given_for_operations_that_float_does_not_perform():
    result = run_json("enclose", "literal", *CLAIMS, *SINGLE, *BRIEF[:4], status=3)
    assert "rounds differently" in result["obstacle"]


def test_what_does_not_compile_for_float_is_simulated_and_says_so():
    start = (*NOT_FOR_FLOAT, *SINGLE, "--start", 0.00010103)
    assert is_simulated(run_json("eval", "mixed", *start))
    enclose = ("enclose", "mixed", *start[:-2], *BRIEF[:4], "--boxes", 10)
    assert is_simulated(run_json(*enclose, status=(0, 3)))
    assert is_simulated(run_json("eval", "ge-growth", "--precision", "half"))
    asked = run_json("eval", "asks-for-float", *start)
    assert asked["worst"]["value"] == 0 and not is_simulated(asked)


@needs_gcc
def test_float_is_not_tried_where_another_file_would_have_to_supply_it():
    pathlib.Path("a.cpp").write_text(
        """template <class T> T elsewhere(T);
        #ifdef WORSTCASE_NATIVE_SINGLE
        float tried() { return ROUTINE(1.0F); }
        #endif"""
    )
    for routine, tried in ("elsewhere", False), ("float", True):
        flags = [f"-B{SOURCE}/cmake/compiler/", f"-DROUTINE={routine}"]
        subprocess.run([COMPILER, *flags, "-S", "a.cpp"], check=True)
        assert ("tried" in pathlib.Path("a.s").read_text()) == tried


def test_boosts_gamma_is_judged_by_the_true_function():
    # mpmath gives 1.0980362716e-16. Boost's own method, in exact arithmetic, gives 1.389e-16.
    worst = run_json("eval", "boost", *CLAIMS, "--start", 3.007839607966231)["worst"]
    assert worst["value"] == pytest.approx(1.098e-16, rel=1e-3, abs=0)


def test_a_method_that_is_chosen_by_digits_proves_nothing():
    digamma = ("boost", *CLAIMS, "--set", "digamma=true", "--start", 3.007839607966231)
    verification = run_json("eval", *digamma)["worst"]["verification"]
    assert verification["status"] == "replayed" and "digits" in verification["note"]


def test_the_distance_between_two_methods_is_not_proved_to_be_an_error():
    worst = run_json("eval", "branch-cut", *NOT_FOR_FLOAT, "--start", 4)["worst"]
    assert worst["value"] == 0 or worst["verification"]["status"] == "replayed"


@pytest.mark.parametrize(
    "objective, precision",
    [("plain", "double")]
    + [(o, p) for o in ("exact", "forward-error") for p in ("double", "single")],
)
def test_the_input_is_aligned(objective, precision):
    run("hunt", "address", *CLAIMS, "--objective", objective, "--precision", precision, *BRIEF)


@pytest.mark.parametrize("scale", [1, 2.0**-700])
def test_the_measures_do_not_run_on_the_plugins_libm(scale):
    measures = ("measures", "--plugin", plugin("wrong_libm"))
    worst = run_json("eval", *measures, "--start", scale)["worst"]
    # 3 fl(1/3) is 1 - 2^-54.
    expected = [2**-56, 2**-55, 2**-54 / 3, 2**-54 / 3, 3, 3, 3, 1, 1, 1 / 3]
    assert worst["outputs"]["values"] == pytest.approx(expected, rel=1e-6, abs=0)
    assert worst["value"] == 0


def test_eigens_decompositions_on_numbers_compile_without_warnings():
    pathlib.Path("a.cpp").write_text(
        """#include <worstcase/generic.hpp>
        using namespace worstcase;
        Vector<Number> f(const Matrix<Number>& A, const Vector<Number>& b) {
          return A.lu().solve(b) + A.llt().solve(b);
        }"""
    )
    eigen = subprocess.check_output(["pkg-config", "--cflags", "eigen3"], text=True).split()
    ours = [f"-I{SOURCE}/{folder}/include" for folder in ("numerics", "harness/plugin")]
    strict = ["-std=c++20", "-Wall", "-Wextra", "-Werror", "-fsyntax-only"]
    subprocess.run([COMPILER, *strict, *eigen, *ours, "a.cpp"], check=True)
