"""CPU quotas and memory limits, in a mock tree of control groups."""

import os
import pathlib

import pytest
from conftest import PROGRAM, run_json, strict_json, unshared

ECHO = "while read x; do echo $x; done"
HUNT = "--input", "x=1", "--evals", "2000", "--no-shrink"


@pytest.fixture(params=["v1", "v2"])
def groups(request):
    """A process in /batch/job 7/step, whose mounts show /batch and what is below it."""
    version = request.param
    root = pathlib.Path("the groups").resolve()
    (root / "job 7" / "step").mkdir(parents=True)
    point = str(root).replace(" ", "\\040")
    if version == "v1":
        listed = "5:cpuset:/\n4:memory:/batch/job 7/step\n2:cpu,cpuacct:/batch/job 7/step\n0::/\n"
        kinds = "cgroup cgroup rw,cpu,cpuacct", "cgroup cgroup rw,memory"
        none = {"cpu.cfs_quota_us": -1, "cpu.cfs_period_us": 100000}
        none["memory.limit_in_bytes"] = 9223372036854771712
        some = {**none, "cpu.cfs_quota_us": 50000, "memory.limit_in_bytes": 300 << 20}
        events = "memory.oom_control"
    else:
        listed = "0::/batch/job 7/step\n"
        kinds = ("cgroup2 cgroup2 rw",)
        none = {"cpu.max": "max 100000", "memory.max": "max"}
        some = {"cpu.max": "50000 100000", "memory.max": 300 << 20}
        events = "memory.events"
    for folder, files in ("", none), ("job 7", some), ("job 7/step", none):
        for name, value in files.items():
            (root / folder / name).write_text(f"{value}\n")
    (root / "job 7/step" / events).write_text("oom_kill_disable 0\noom_kill 5\n")
    os.symlink(root / "job 7/step" / events, "events")
    pathlib.Path("cgroup").write_text(listed)
    mounts = [f"36 31 0:33 /batch {point} rw shared:9 - {kind}\n" for kind in kinds]
    pathlib.Path("mountinfo").write_text("".join(mounts))


def hunt(program, *options, status=0):
    mock = "mount --bind cgroup /proc/$$/cgroup && mount --bind mountinfo /proc/$$/mountinfo"
    command = [PROGRAM, "hunt", "--exec", program, *HUNT, *options, "--out", "-"]
    done = unshared(f'{mock} && exec "$@"', *command)
    assert done.returncode == status, done.stderr
    return done


# As the kernel does it: the count rises, and then the process dies.
KILL = "echo oom_kill $(date +%s%N) >>new$$; cp new$$ events; kill -KILL $$"


def test_the_default_number_of_workers_follows_the_least_quota_above_the_process(groups):
    def most_at_once(*options):
        siblings = "ps -o pid= --ppid $(ps -o ppid= -p $PPID) | wc -l"
        pathlib.Path("counts").write_text("")
        hunt(f"{siblings} >>counts; {ECHO}", *options)
        return max(map(int, pathlib.Path("counts").read_text().split()))

    assert most_at_once() == most_at_once("--jobs", "1") < most_at_once("--jobs", "3")


def test_a_worker_that_the_limit_kills_when_it_is_alone_is_an_error_and_no_finding(groups):
    done = hunt(f"read x; {KILL}", status=3)
    assert "memory limit of 300 MB" in done.stderr


def test_a_kill_that_the_limit_did_not_cause_is_a_crash(groups):
    report = strict_json(hunt("read x; kill -KILL $$", "--first", status=1).stdout)
    assert [finding["kind"] for finding in report["findings"]] == ["crash"]


def test_workers_that_do_not_fit_together_give_way_to_fewer_and_the_result_is_the_same(groups):
    once = f"if [ $((n += 1)) = 50 ] && mkdir killed; then {KILL}; fi"
    done = hunt(f"while read x; do {once}; echo $x; done", "--jobs", "3")
    report = strict_json(done.stdout)
    assert "want of memory" in done.stderr
    assert report["worst"] == run_json("hunt", "--exec", ECHO, *HUNT)["worst"]
    assert (report["findings"], report["search"]["evaluations"]) == ([], 2000)
