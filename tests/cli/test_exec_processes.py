"""The signals, memory and waits of a program that is a target."""

import os
import pathlib
import signal
import subprocess
import sys
import time

import pytest
from conftest import PROGRAM, run, run_json, strict_json

FEW = "--input", "x=2", "--evals", 3, "--jobs", 1, "--no-shrink"
READER = """
lines = queue.Queue()
threading.Thread(target=lambda: [*map(lines.put, sys.stdin), lines.put("")], daemon=True).start()
"""


def python(source):
    imports = "import os, queue, signal, subprocess, sys, threading, time\n"
    pathlib.Path("target.py").write_text(imports + source)
    return "--exec", f"exec {sys.executable} -S -E target.py"


def test_a_program_starts_with_default_signals_whatever_worstcase_was_given():
    def spoil():
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1, signal.SIGTERM])
        for number in signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGPIPE:
            signal.signal(number, signal.SIG_IGN)

    program = "read x; grep -E '^Sig(Ign|Blk)' /proc/self/status >masks; echo 1"
    run("eval", "--exec", program, "--input", "x=1", preexec_fn=spoil)
    masks = pathlib.Path("masks").read_text().split()[1::2]
    assert [int(mask, 16) % 2**31 for mask in masks] == [0, 0]


def test_a_program_that_terminates_itself_is_a_crash():
    report = run_json("hunt", "--exec", "read x; kill $$", *FEW, "--first", status=1)
    assert "SIGTERM" in report["findings"][0]["message"]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
@pytest.mark.parametrize("handler", ["signal.SIG_DFL", "lambda *_: os._exit(1)", "say_nan"])
def test_a_signal_to_every_process_of_the_job_is_no_finding(number, handler):
    target = python(
        "say_nan = lambda *_: os.write(1, b'nan\\n')\n"
        f"signal.signal({int(number)}, {handler})\n"
        "for count, line in enumerate(sys.stdin):\n"
        "    if count == 5:\n"
        "        os.symlink(f'{os.getppid()} {os.getpid()}', f'busy{len(os.listdir())}')\n"
        "        time.sleep(600)\n"
        "    print(1, flush=True)\n"
    )
    options = "--input", "x=2", "--time", "10m", "--timeout", "10m", "--jobs", "1", "--out", "-"
    hunt = subprocess.Popen([PROGRAM, "hunt", *target, *options], stdout=subprocess.PIPE, text=True)

    def wait_for(count):
        while len(links := list(pathlib.Path().glob("busy*"))) < count:
            assert hunt.poll() is None
            time.sleep(0.01)
        return links

    for pid in os.readlink(wait_for(1)[0]).split():
        os.kill(int(pid), number)
    # The supervisor is the last to hear of it, when the program has been started again.
    wait_for(2)
    hunt.send_signal(number)
    assert strict_json(hunt.communicate()[0])["findings"] == []
    assert hunt.returncode == 130


@pytest.mark.parametrize("own, kinds", [("", []), ("own = b'y' * (60 << 20)", ["memory"])])
def test_pages_that_processes_share_count_once(own, kinds):
    target = python(
        "big = b'x' * (60 << 20)\n"
        "for count, line in enumerate(sys.stdin):\n"
        "    for child in range(4 * (count == 0)):\n"
        f"        if os.fork() == 0:\n            {own}\n            time.sleep(600)\n"
        f"    time.sleep({600 if own else 0.1})\n"
        "    print(1, flush=True)\n"
    )
    limits = "--memory", "200M", "--timeout", "60s", "--first"
    report = run_json("hunt", *target, *FEW, *limits, status=len(kinds))
    assert [finding["kind"] for finding in report["findings"]] == kinds


@pytest.mark.parametrize(
    "source",
    [
        READER + "while lines.get(): threading.Event().wait(0.2); print(1, flush=True)",
        READER + "while lines.get(): signal.sigtimedwait([10], 0.2); print(1, flush=True)",
        "for line in sys.stdin: threading.Timer(0.2, os.write, (1, b'1\\n')).start()",
        "signal.signal(signal.SIGALRM, lambda *_: os.write(1, b'1\\n'))\n"
        "for line in sys.stdin: signal.setitimer(signal.ITIMER_REAL, 0.2)",
        "for line in sys.stdin: os.system('(sleep 0.2; echo 1) &')",
    ],
    ids=["event", "signal", "timer", "alarm", "orphan"],
)
def test_a_wait_that_ends_by_itself_is_no_missing_flush(source):
    report = run_json("eval", *python(source), "--input", "x=2", "--timeout", "60s")
    assert report["worst"]["value"] == 1


def test_a_missing_flush_behind_a_thread_is_told_when_the_time_is_up():
    target = python(READER + "while lines.get(): print(1)")
    assert "must flush" in run("hunt", *target, *FEW, "--timeout", "1s", status=3).stderr


def test_a_hang_behind_a_thread_is_a_hang():
    target = python(READER + "while lines.get(): threading.Event().wait()")
    report = run_json("eval", *target, "--input", "x=2", "--timeout", "0.2s", status=1)
    assert report["findings"][0]["kind"] == "hang"
