"""Whatever a target does, the hunt survives it and tells of it."""

import os
import pathlib
import pty
import signal
import subprocess
import time

import pytest
from conftest import PROGRAM, plugin, run, run_json, strict_json

MISBEHAVING = ("--plugin", plugin("misbehaving"))


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def children_of(pid):
    listed = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, text=True)
    return [int(child) for child in listed.stdout.split()]


def alive(pid):
    try:
        return pathlib.Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


@pytest.mark.parametrize(
    "how, kind, words",
    [
        ("segfault", "crash", "SIGSEGV"),
        ("abort", "crash", "assertion about the pivot failed"),
        ("exit", "exit", "status 0"),
        ("throw", "exception", "bad byte"),
        ("bad_alloc", "memory", "bad_alloc"),
        ("memory", "memory", "more than 32 MB"),
        ("hang", "hang", "no answer"),
        ("nan", "non_finite", "NaN"),
        ("inf", "non_finite", "+Inf"),
    ],
)
def test_a_failure_is_a_finding_with_its_input_and_the_hunt_goes_on(how, kind, words):
    limits = ("--timeout", "300ms") if how == "hang" else ("--memory", "32M", "--timeout", "30s")
    hunt = ("hunt", "faulty", *MISBEHAVING, "--set", f"how={how}", "--evals", 400, *limits)
    summary = run(*hunt, "--out", "report.json", status=1, errors="strict")
    assert "\x1b" not in summary.stdout
    report = strict_json(pathlib.Path("report.json").read_text())
    (finding,) = report["findings"]
    assert finding["kind"] == kind and words in finding["message"] and finding["reproduced"]
    assert finding["inputs"]["x"][0] > 1.5
    assert report["search"]["evaluations"] == 400
    assert report["worst"]["value"] > -0.5
    run("replay", "report.json", *MISBEHAVING)


def test_a_chain_that_crashes_goes_on_from_another_start():
    hunt = ("hunt", "faulty", *MISBEHAVING, "--set", "how=abort", "--set", "above=0.9")
    report = run_json(*hunt, "--optimizer", "mds", "--evals", 300, status=1)
    assert report["search"]["stages"][0]["episodes"] > 1


def test_the_input_of_a_crash_is_right_even_if_the_target_wrote_over_it():
    report = run_json("hunt", "overwrites-input", *MISBEHAVING, "--evals", 300, status=1)
    assert 1.9 < report["findings"][0]["inputs"]["x"][0] <= 2


def test_what_a_target_prints_stays_out_of_our_output():
    done = run("hunt", "chatty", *MISBEHAVING, "--evals", 20000, "--out", "-")
    assert strict_json(done.stdout)["worst"]["value"] == 1
    assert "chatter" not in done.stdout + done.stderr
    assert "chatter on standard error" in run("eval", "chatty", *MISBEHAVING).stderr


def test_a_changed_rounding_mode_is_undone_and_reported():
    report = run_json("hunt", "rounds-up", *MISBEHAVING, "--evals", 200)
    assert report["worst"]["value"] == report["worst"]["inputs"]["x"] / 3
    assert report["worst"]["verification"]["status"] == "replayed"
    assert "floating-point state" in report["warnings"][0]


def test_an_evaluation_that_the_deadline_cuts_short_is_no_hang():
    hunt = ("hunt", "slow", *MISBEHAVING, "--set", "ms=60000", "--timeout", "50s")
    assert run_json(*hunt, "--time", "300ms", status=3)["findings"] == []


def test_a_target_that_rejects_everything_could_not_be_hunted():
    done = run("hunt", "rejects-all", *MISBEHAVING, "--evals", 100, status=3)
    assert "every input was rejected" in done.stderr


def test_a_plugin_that_dies_on_loading_could_not_be_hunted():
    done = run("hunt", "ill-declared", *MISBEHAVING, "--set", "how=dies", status=3)
    assert "could not be loaded" in done.stderr and "SIGABRT" in done.stderr


def test_an_unwritable_report_is_caught_before_the_search():
    pathlib.Path("file").write_text("")
    pathlib.Path("folder").mkdir()
    for out in ("file/report.json", "folder"):
        assert out in run("hunt", "ge-growth", "--time", "1h", "--out", out, status=3).stderr


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM])
def test_a_terminal_shows_progress_and_an_interrupt_writes_the_report_so_far(signal_number):
    terminal, their_end = pty.openpty()
    command = [PROGRAM, "hunt", "ge-growth", "--time", "1h", "--out", "report.json"]
    process = subprocess.Popen(command, stderr=their_end, env={**os.environ, "TERM": "xterm"})
    os.close(their_end)
    shown = b""
    while b"none yet" in shown.split(b"\r")[-1] or b"s left" not in shown.split(b"\r")[-1]:
        shown += os.read(terminal, 200)
    process.send_signal(signal_number)
    assert process.wait() == 130
    os.close(terminal)
    report = strict_json(pathlib.Path("report.json").read_text())
    assert report["search"]["stop"] == "interrupted" and report["worst"]["value"] >= 1


def test_no_worker_outlives_a_killed_supervisor():
    hunt = ["hunt", "slow", *MISBEHAVING, "--set", "ms=600000", "--timeout", "1h", "--jobs", "3"]
    process = subprocess.Popen([PROGRAM, *hunt])
    wait_until(lambda: len(children_of(process.pid)) == 3)
    workers = children_of(process.pid)
    process.kill()
    process.wait()
    wait_until(lambda: not any(map(alive, workers)))
