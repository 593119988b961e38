"""Programs as targets, and the examples in other languages."""

import os
import pathlib
import shlex
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
import scipy.linalg
from conftest import PROGRAM, SOURCE, example, refusal, run, run_json

EXAMPLES = SOURCE / "examples" / "other-languages"
QUICK = ("--jobs", 1, "--no-shrink")


def program(*body, before=""):
    """The options that run a Python loop whose body sees the numbers of each line as x."""
    lines = ["import os, sys, time", before, "for line in sys.stdin:"]
    lines += ["    " + line for line in ("x = [float(word) for word in line.split()]", *body)]
    pathlib.Path("target.py").write_text("\n".join(lines) + "\n")
    return "--exec", f"{sys.executable} -S -E target.py"


def summing():
    return program("print(sum(x), flush=True)")


def test_entries_arrive_in_order_by_columns_with_every_bit():
    echo = program("print(0, *(f'x{k}={v!r}' for k, v in enumerate(x)), flush=True)")
    pathlib.Path("start.m").write_text("A = [0.1 1e-30; -0.0 1/3]; z = 1+2i; b = [5; 6]")
    inputs = "--input", "A=2x2", "--input", "z=scalar,complex", "--input", "b=2"
    outputs = run_json("eval", *echo, *inputs, "--start", "start.m")["worst"]["outputs"]
    assert list(map(repr, outputs.values())) == list(
        map(repr, [0.1, -0.0, 1e-30, 1 / 3, 1.0, 2.0, 5.0, 6.0])
    )


def test_a_hunt_keeps_the_structure_and_reaches_the_corner_of_the_range():
    declared = "A=3x3,symmetric,banded=1:1,integer,range=-2:5"
    report = run_json("hunt", *summing(), "--input", declared, "--evals", 5000, *QUICK)
    assert report["worst"]["inputs"]["A"] == [[5, 5, 0], [5, 5, 5], [0, 5, 5]]
    assert report["search"]["evaluations"] == 5000
    assert report["worst"]["verification"]["status"] == "replayed"


def test_a_start_sets_n_and_restrictions_may_be_spelled_as_in_a_plugin():
    declared = "A=nxn.upper_triangular().range(-1, 4)"
    report = run_json("eval", *summing(), "--input", declared, "--start", "[1 2; 0 4]")
    assert (report["target"]["parameters"], report["worst"]["value"]) == ({"n": 2}, 7)
    assert "range" in refusal("eval", *summing(), "--input", declared, "--start", "[1 2; 0 5]")


def test_a_line_longer_than_a_pipe_holds_gets_through():
    report = run_json("eval", *program("print(len(x), flush=True)"), "--input", "x=20000")
    assert report["worst"]["value"] == 20000


@pytest.mark.parametrize(
    "options, cause",
    [
        ((), "needs an --input"),
        (("--input", "4x4"), "begin with a name"),
        (("--input", "A=4y4"), "not a size"),
        (("--input", "A=0x4"), "not a size"),
        (("--input", "A=4x4,symetric"), "symmetric"),
        (("--input", "A=4x3,symmetric"), "square"),
        (("--input", "A=4,range=1"), "two numbers"),
        (("--input", "A=99999x99999"), "limit"),
        (("--input", "A=4", "ge-growth"), "no other target"),
    ],
)
def test_a_bad_declaration_is_refused_before_the_program_runs(options, cause):
    assert cause in refusal("hunt", "--exec", "touch ran", *options)
    assert not os.path.exists("ran")


@pytest.mark.parametrize(
    "fault, kind, words",
    [
        ("os.kill(os.getpid(), 11)", "crash", "SIGSEGV"),
        ("sys.exit(0)", "exit", "status 0"),
        ("1 / 0", "exit", "ZeroDivisionError"),
        ("time.sleep(600)", "hang", "no answer"),
        ("x[0] = float('nan')", "non_finite", "NaN"),
        ("kept = b'x' * (300 << 20); time.sleep(600)", "memory", "100 MB"),
        ("x[0] = None", "exception", "not a number"),
    ],
)
def test_a_fault_at_some_inputs_is_a_finding_that_replays(fault, kind, words):
    target = program(f"if x[0] > 0.5: {fault}", "print(x[0], flush=True)")
    limits = "--memory", "100M", "--timeout", "1s" if kind == "hang" else "60s"
    search = "--input", "x=1,range=0:1", "--start", "0.25", "--evals", 5000, "--first", *QUICK
    report = run_json("hunt", *target, *search, *limits, status=1)
    (finding,) = report["findings"]
    assert (finding["kind"], finding["inputs"]["x"][0] > 0.5) == (kind, True)
    assert words in finding["message"]
    assert finding.get("reproduced", True)


@pytest.mark.parametrize(
    "body, words",
    [
        ("print(x[0])", "must flush"),
        ("print(x[0], end='', flush=True)", "no newline"),
        ("pass", "without answering"),
        ("print('residual: 3', flush=True)", '"residual: 3", which is not a number'),
        ("print('1 2', flush=True)", "not a number"),
        ("print('1\\n2', flush=True)", "one line"),
    ],
)
def test_a_program_that_breaks_the_protocol_from_the_start_is_told_how(body, words):
    done = run("hunt", *program(body), "--input", "x=2", "--timeout", "60s", status=3)
    assert words in done.stderr


@pytest.mark.parametrize(
    "fault", ["os.abort()", "continue", "print('1\\n2', flush=True); continue", "x[0] = 'oops'"]
)
def test_a_fault_among_lines_sent_together_is_blamed_on_its_own_input(fault):
    target = program(f"if x[0] > 0.98: {fault}", "print(x[0], flush=True)")
    search = "--input", "x=8,range=0:1", "--start", "0.25", "--optimizer", "random", "--first"
    report = run_json("hunt", *target, *search, *QUICK, status=1)
    assert report["findings"][0]["inputs"]["x"][0] > 0.98
    assert report["worst"]["value"] == report["worst"]["inputs"]["x"][0]


def test_a_hunt_is_the_same_whether_the_program_answers_quickly_or_slowly():
    def hunt(*pause):
        target = program(*pause, "print(x[0] * x[1] - x[2], flush=True)")
        return run_json("hunt", *target, "--input", "x=3", "--evals", 400, *QUICK)["worst"]

    assert hunt() == hunt("if hash(x[0]) % 20 == 0: time.sleep(0.03)")


def test_a_command_that_cannot_start_is_no_finding():
    assert (
        "not found" in run("hunt", "--exec", "no-such-program", "--input", "x=2", status=3).stderr
    )


def test_a_slow_start_is_no_hang():
    slow = program("print(1, flush=True)", before="time.sleep(1.5)")
    assert run_json("eval", *slow, "--input", "x=2", "--timeout", "1s")["worst"]["value"] == 1


def test_a_program_that_answers_once_is_run_for_each_input():
    once = "--exec", "read x; echo $x", "--input", "x=1"
    report = run_json("hunt", *once, "--evals", 50, *QUICK)
    assert (report["findings"], report["search"]["evaluations"]) == ([], 50)
    assert report["worst"]["value"] == report["worst"]["inputs"]["x"][0]


def test_a_report_never_runs_its_command_unless_it_is_given_again():
    target = program("print(sum(x), flush=True)", before="open('ran', 'w')")
    run("hunt", *target, "--input", "x=2,range=0:1", "--evals", 200, "--out", "r.json", *QUICK)
    os.remove("ran")
    for verb in "replay", "verify", "shrink":
        assert "--exec" in refusal(verb, "r.json")
    run("show", "r.json")
    run("export", "r.json")
    assert not os.path.exists("ran")
    for verb in "replay", "verify", "shrink":
        run(verb, "r.json", *target)


def test_the_program_dies_when_worstcase_is_killed():
    target = program(
        "open('new', 'w').write(str(os.getpid())); os.rename('new', 'pid')", "time.sleep(600)"
    )
    behind_a_shell = target[1] + "; true"
    hunt = subprocess.Popen(
        [PROGRAM, "eval", "--exec", behind_a_shell, "--input", "x=1", "--timeout", "10m"]
    )

    def wait_for(condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.01)

    wait_for(lambda: os.path.exists("pid"))
    wait_for(lambda: os.path.getsize("pid") > 0)
    command_line = pathlib.Path("/proc", pathlib.Path("pid").read_text(), "cmdline")
    hunt.send_signal(signal.SIGKILL)
    hunt.wait()
    wait_for(lambda: subprocess.run(["cat", command_line], capture_output=True).stdout == b"")


def test_the_numpy_example_finds_the_residual_that_numpy_confirms():
    command = shlex.join([sys.executable, str(EXAMPLES / "residual.py")])
    options = "--input", "A=nxn,range=-1:1", "--set", "n=3", "--evals", 2000
    worst = run_json("hunt", "--exec", command, *options, *QUICK)["worst"]
    A = np.array(worst["inputs"]["A"], order="F")
    X = np.linalg.inv(A)
    residual = np.linalg.norm(A @ X - np.eye(3)) / (np.linalg.norm(A) * np.linalg.norm(X))
    assert worst["value"] == pytest.approx(residual, rel=1e-6, abs=0)
    assert residual > 0


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")
def test_the_octave_example_serves_a_function_of_a_matrix():
    command = shlex.join(["octave-cli", "-qfH", str(EXAMPLES / "serve.m"), "growth"])
    worst = run_json("hunt", "--exec", command, "--input", "A=3x3", "--evals", 1500, *QUICK)[
        "worst"
    ]
    A = np.array(worst["inputs"]["A"])
    assert worst["value"] == pytest.approx(abs(scipy.linalg.lu(A)[2]).max() / abs(A).max())
    assert 2 < worst["value"] <= 4


def test_the_c_example_nears_the_bound_for_summation():
    report = run_json(
        "hunt", "recursive-sum", "--plugin", example("recursive_sum"), "--evals", 50000, *QUICK
    )
    assert 2 < report["worst"]["value"] <= 3


@pytest.mark.skipif(not shutil.which("gfortran"), reason="gfortran is not installed")
def test_the_fortran_example_loses_orthogonality():
    sources = EXAMPLES / "worstcase_abi.f90", EXAMPLES / "gram_schmidt.f90"
    subprocess.run(["gfortran", "-O2", "-shared", "-fPIC", *sources, "-o", "gs.so"], check=True)
    options = "--plugin", "gs.so", "--set", "n=3", "--evals", 50000
    worst = run_json("hunt", "gram-schmidt", *options, *QUICK)["worst"]
    assert np.shape(worst["inputs"]["A"]) == (3, 3) and np.abs(worst["inputs"]["A"]).max() <= 1
    assert worst["value"] > 1e-12


def test_a_suite_runs_a_program_from_its_own_folder():
    os.mkdir("hunts")
    command = summing()[1]
    os.rename("target.py", "hunts/target.py")
    pathlib.Path("hunts/suite.toml").write_text(
        f"[[hunt]]\nname = 'sum'\nexec = '{command}'\ninput = ['x=2,range=0:1']\n"
        "evals = 500\nfail_above = 1.5\n"
    )
    run("suite", "hunts/suite.toml", "--corpus", "corpus", "--out", "out", status=1)
    run(
        "suite", "hunts/suite.toml", "--corpus", "corpus", "--out", "out", "--replay-only", status=1
    )


@pytest.mark.parametrize("text", ["time = \u00ff", "\u00e9 = 1", "[[[hunt]]]", "a = [1,}"])
def test_a_suite_file_that_trips_the_toml_library_is_refused_by_line(text):
    pathlib.Path("suite.toml").write_text(f"# A suite\n{text}\n", encoding="utf-8")
    assert "line 2" in refusal("suite", "suite.toml", "--corpus", "corpus", "--out", "out")
