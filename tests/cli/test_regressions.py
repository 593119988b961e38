"""Regressions in rebuilt code, which no stored input need touch, with the old build and without."""

import os
import pathlib
import shutil

import pytest
from c_targets import c_plugin, compile_c, library
from conftest import run, strict_json, unsanitized

pytestmark = unsanitized
with_and_without_cache = pytest.mark.parametrize("cache", ["cache", "none"])

# Sound code scores between 0.5 and 1, by the last bits of x.
ROUTINE = """
#include <math.h>
#include <string.h>
double f(double x, double y) {
  const double ratio = fabs(y / x);
  unsigned long bits;
  BRANCHES
  memcpy(&bits, &x, sizeof bits);
  return 0.5 + (bits * SALT >> 40) / 0x1p25;
}
"""
STRIPE = "if (ratio > 1e-6 && ratio < 1e-5) return 1e5;"
HIGHER_STRIPE = "if (ratio > 1e8 && ratio < 1e10) return 1e15;"
# The search does not come upon this by itself.
NEEDLE = "if (x == 0.123456789) return 1e9;"


def source(*branches, salt=0x9E3779B97F4A7C15):
    return ROUTINE.replace("BRANCHES", "\n".join(branches)).replace("SALT", f"{salt}ul")


def build(*branches, **more):
    library("lib/libf.so", source(*branches, **more), "-lm")


def write_suite(code='target = "t"\nplugin = "plugin.so"', extra=""):
    evals = 40 if "exec" in code else 3000
    text = f"[[hunt]]\nname = 'h'\n{code}\nevals = {evals}\njobs = 1\nno_shrink = true\n{extra}"
    pathlib.Path("suite.toml").write_text(text)


def begin(*branches, link=("-Llib", "-lf", "-Wl,-rpath,$ORIGIN/lib")):
    build(*branches)
    c_plugin("double f(double, double);", "return f(x, y);", *link)
    write_suite()


def night(seed, cache="cache", *more):
    options = ["--corpus", "corpus", "--cache", cache, "--seed", seed, "--out", "-", *more]
    done = run("suite", "suite.toml", *options, status=(0, 1))
    summary = strict_json(done.stdout)
    assert (summary["status"] == "red") == (done.returncode == 1)
    return summary["hunts"][0]


def verdicts(*seeds, cache="cache"):
    return [night(seed, cache)["verdict"] for seed in seeds]


def accept(cache):
    return run("accept", "suite.toml", "--corpus", "corpus", "--cache", cache).stdout


def start_at_the_needle(*code):
    write_suite(*code, extra="start = [0.123456789, 1]")


def forget_inputs():
    """Leaves the records, so that only the search can meet a new branch."""
    for entry in pathlib.Path("corpus/h").glob("*.json"):
        entry.unlink()


@with_and_without_cache
def test_a_new_branch_in_a_library_is_red_until_it_is_mended(cache):
    begin()
    assert verdicts(1, 2, cache=cache) == ["ok", "ok"]
    build(NEEDLE)
    start_at_the_needle()
    broken = night(3, cache)
    assert broken["verdict"] == "regressed" and broken["changes"][0].startswith("libf.so changed")
    assert ("the build of" in broken["reason"]) == (cache != "none")
    assert verdicts(4, cache="none") == ["regressed"]
    build()
    assert verdicts(5, cache=cache) == ["ok"]


@with_and_without_cache
def test_an_accepted_high_value_hides_no_lower_one_elsewhere(cache):
    begin()
    night(1, cache)
    build(HIGHER_STRIPE)
    assert verdicts(2, cache=cache) == ["regressed"]
    accept(cache)
    assert verdicts(3, cache=cache) == ["ok"]
    forget_inputs()
    build(HIGHER_STRIPE, STRIPE)
    broken = night(4, cache)
    assert broken["verdict"] == "regressed" and broken["baseline"] == 1e15
    x, y = broken["inputs"]["v"]
    assert 1e-6 < abs(y / x) < 1e-5
    run(*broken["replay"].split()[1:])
    assert verdicts(5, cache="none") == ["regressed"]
    accept(cache)
    assert verdicts(6, cache=cache) == ["ok"]


def test_the_old_build_shows_a_needle_under_the_baseline():
    begin(HIGHER_STRIPE)
    night(1)
    build(HIGHER_STRIPE, NEEDLE)
    start_at_the_needle()
    assert night(2)["inputs"]["v"][0] == 0.123456789


@with_and_without_cache
def test_a_replay_alone_sees_a_regression_under_the_baseline(cache):
    begin(HIGHER_STRIPE)
    night(1, cache)
    build(HIGHER_STRIPE, STRIPE)
    assert night(2, cache, "--replay-only")["verdict"] == "regressed"


@with_and_without_cache
def test_a_new_crash_is_red_beside_an_accepted_one_of_its_kind(cache):
    crash = "if (ratio > {} && ratio < {}) return *(volatile double*)0;"
    begin(crash.format(1e8, 1e12))
    assert verdicts(1, cache=cache) == ["failed"]
    accept(cache)
    assert verdicts(2, cache=cache) == ["known"]
    forget_inputs()
    build(crash.format(1e8, 1e12), crash.format(1e-6, 1e-5))
    assert verdicts(3, cache=cache) == ["regressed"]


@with_and_without_cache
def test_other_rounding_errors_are_no_regression(cache):
    begin(HIGHER_STRIPE, STRIPE)
    night(1, cache)
    for seed in range(2, 6):
        build(HIGHER_STRIPE, STRIPE, salt=0x9E3779B97F4A7C15 + 2**41 * seed)
        rebuilt = night(seed, cache)
        assert rebuilt["verdict"] == "ok" and rebuilt["changes"]


@with_and_without_cache
@pytest.mark.parametrize(
    "salt, verdict", [(12345678901234567, "ok"), (0x9E3779B97F4A7C15, "regressed")]
)
def test_a_region_that_was_mended_must_stay_so_unless_other_rounding_did_it(cache, salt, verdict):
    begin(HIGHER_STRIPE, STRIPE)
    night(1, cache)
    build(HIGHER_STRIPE, salt=salt)
    assert verdicts(2, cache=cache) == ["ok"]
    build(HIGHER_STRIPE, STRIPE)
    assert verdicts(3, cache=cache) == [verdict]


@pytest.mark.parametrize("link", [("-Llib", "-lf", "-Wl,-rpath,$ORIGIN/lib"), ("lib/libf.so",)])
def test_an_old_fault_that_is_found_late_is_green_if_the_old_build_has_it(link):
    begin(NEEDLE, link=link)
    night(1)
    shutil.copytree("corpus", "before")
    build(NEEDLE, salt=12345678901234567)
    start_at_the_needle()
    late = night(2)
    assert (late["verdict"], late["leap"]) == ("new-worst", True) and "as bad" in late["reason"]
    shutil.rmtree("corpus")
    os.rename("before", "corpus")
    assert verdicts(2, cache="none") == ["regressed"]


def test_a_regression_that_is_found_nights_after_it_came_is_still_red():
    begin()
    night(1)
    for seed in range(2, 6):
        build(NEEDLE, salt=0x9E3779B97F4A7C15 + 2**41 * seed)
        assert verdicts(seed) == ["ok"]
    start_at_the_needle()
    assert verdicts(6) == ["regressed"]


def test_a_leap_on_unchanged_code_is_green_and_heads_the_summary():
    begin(NEEDLE)
    night(1)
    start_at_the_needle()
    suite = pathlib.Path("suite.toml")
    first = "[[hunt]]\nname = 'first'\ntarget = 'ge-growth'\nevals = 10\n"
    suite.write_text(first + suite.read_text())
    lines = run("suite", suite, "--corpus", "corpus", "--cache", "cache").stdout.splitlines()
    assert lines[0].startswith("Green") and "h leapt from" in lines[0]
    assert [line.split()[0] for line in lines[3:5]] == ["h", "first"]


def test_a_damaged_cache_clears_nothing():
    begin()
    night(1)
    build(NEEDLE)
    # The old build would now be as bad as the new one.
    build(NEEDLE, salt=12345678901234567)
    (kept,) = pathlib.Path("cache").glob("builds/*/lib/libf.so")
    shutil.copy("lib/libf.so", kept)
    start_at_the_needle()
    broken = night(2)
    assert broken["verdict"] == "regressed" and "was not asked" in broken["notes"][0]


def test_a_cache_that_cannot_be_written_is_a_note():
    begin()
    pathlib.Path("cache").symlink_to("cache")
    first = night(1)
    assert first["verdict"] == "ok" and "could not be kept" in first["notes"][0]


def test_builds_that_have_long_been_unused_are_removed_and_nothing_else():
    begin()
    night(1)
    pathlib.Path("cache/files/mine").write_text("")
    for path in pathlib.Path("cache").glob("*/*"):
        os.utime(path, (0, 0))
    write_suite("target = 'ge-growth'")
    shutil.rmtree("corpus")
    night(1)
    assert [path.name for path in pathlib.Path("cache").glob("*/*")] == ["mine"]


SERVE = "import sys\n{}\nfor line in sys.stdin: print(f(float(line.split()[0])), flush=True)\n"
SOUND = "def f(x): return 1\n"
BROKEN = "def f(x): return 1e9 if x == 0.123456789 else 1\n"
MAIN = """#include <stdio.h>
double f(double, double);
int main(void) {
  for (double x, y; scanf("%lf %lf", &x, &y) == 2; fflush(stdout)) printf("%.17g\\n", f(x, y));
}"""


def write_program(form, broken, remark=""):
    """Returns the command."""
    python = (BROKEN if broken else SOUND) + f"# {remark}\n"
    c = source(NEEDLE if broken else "") + f'const char* remark = "{remark}";'
    if form == "script":
        pathlib.Path("my serve.py").write_text(SERVE.format(python))
        return "python3 -B 'my serve.py'"
    if form == "module":
        pathlib.Path("routine.py").write_text(python)
        pathlib.Path("serve.py").write_text(SERVE.format("from routine import f"))
        return "python3 -B serve.py"
    if form == "program":
        compile_c("serve", c + MAIN.replace("#include", "\n#include"), "-lm")
        return "./serve 2>>log"
    library("lib/libf.so", c, "-lm")
    if not os.path.exists("serve"):
        compile_c("serve", MAIN, "-Llib", "-lf", "-Wl,-rpath,$ORIGIN/lib")
    return "./serve"


@pytest.mark.parametrize("form", ["script", "module", "program", "library"])
@pytest.mark.parametrize(
    "was_broken, cache, verdict",
    [(False, "cache", "regressed"), (False, "none", "regressed"), (True, "cache", "new-worst")],
)
def test_a_command_is_judged_by_its_old_files(form, was_broken, cache, verdict):
    code = f'exec = "{write_program(form, was_broken)}"\ninput = ["v=2"]'
    write_suite(code)
    night(1, cache)
    write_program(form, True, "rebuilt")
    start_at_the_needle(code)
    second = night(2, cache)
    assert second["verdict"] == verdict and len(second["changes"]) == 1
    assert ("build" in second["reason"]) == (cache != "none")
