"""Kills, checkpoints, full disks, shards and MPI."""

import json
import os
import pathlib
import random
import resource
import shutil
import signal
import subprocess
import time
import xml.etree.ElementTree as ElementTree

import pytest
from c_targets import c_plugin
from conftest import BUILD, PROGRAM, plugin, refusal, run, run_json, strict_json

CHECKPOINT = pathlib.Path("r.json.checkpoint")
SLOW = ["slow", "--set", "ms=1", "--evals", 700, "--jobs", 1, "--seed", 3]
LU = ["lu", "--plugin", plugin("nightly"), "--set", "pivot=false", "--seed", 5]


def load(file):
    return strict_json(pathlib.Path(file).read_text())


def start(*arguments):
    quiet = subprocess.DEVNULL
    return subprocess.Popen([PROGRAM, *map(str, arguments)], stdout=quiet, stderr=quiet)


def stop_after_a_save(process, file, how=signal.SIGKILL):
    """Signals the process once it has written the file anew. Returns its exit status."""
    before = file.read_bytes() if file.exists() else None
    while process.poll() is None:
        try:
            if file.read_bytes() != before:
                process.send_signal(how)
                break
        except FileNotFoundError:
            pass
        time.sleep(0.005)
    return process.wait()


def course_of(report):
    """All of a report that does not depend on the clock."""
    search = {k: v for k, v in report["search"].items() if not k.endswith("seconds")}
    return report["worst"], report["findings"], search


def test_a_hunt_that_is_killed_again_and_again_ends_as_an_unbroken_one():
    hunt = ["hunt", *LU, "--evals", "3e6", "--jobs", 2]
    unbroken = run_json(*hunt)
    repeated = [*hunt, "--out", "r.json", "--resume", "r.json"]
    assert stop_after_a_save(start(*repeated), CHECKPOINT) == -signal.SIGKILL
    assert not os.path.exists("r.json")
    stop_after_a_save(start(*repeated), CHECKPOINT)
    stop_after_a_save(start(*repeated), CHECKPOINT, signal.SIGTERM)
    run(*repeated)
    assert course_of(load("r.json")) == course_of(unbroken)
    assert not CHECKPOINT.exists()


@pytest.fixture
def interrupted():
    process = start("hunt", *SLOW, "--plugin", plugin("misbehaving"), "--out", "r.json")
    assert stop_after_a_save(process, CHECKPOINT, signal.SIGINT) == 130
    assert load("r.json")["search"]["stop"] == "interrupted"


def test_a_checkpoint_alone_resumes_a_hunt_but_loads_no_plugin(interrupted):
    code = ["--plugin", plugin("misbehaving")]
    assert "--plugin" in refusal("hunt", "--resume", CHECKPOINT)
    assert "--seed changed from 3 to 4" in refusal("hunt", "--resume", "r.json", *code, "--seed", 4)
    assert "resuming" in run("hunt", "--resume", CHECKPOINT, *code).stderr
    assert course_of(load("r.json")) == course_of(run_json("hunt", *SLOW, *code))
    assert "nothing to resume" in refusal("hunt", "--resume", CHECKPOINT, *code)
    assert "nothing to resume" in run("hunt", "--resume", "r.json").stderr


def test_a_damaged_checkpoint_is_refused_and_kept(interrupted):
    whole = load(CHECKPOINT)
    for text, words in [
        (json.dumps(whole)[:-200], "r.json.checkpoint"),
        (json.dumps({**whole, "state": "ff" + whole["state"]}), "damaged"),
        (json.dumps({**whole, "version": "0.0.1"}), "0.0.1"),
        (json.dumps({**whole, "schema": "worstcase-checkpoint/2"}), "newer"),
    ]:
        CHECKPOINT.write_text(text)
        assert words in refusal("hunt", "--resume", "r.json", "--plugin", plugin("misbehaving"))
        assert CHECKPOINT.read_text() == text


def write_suite(evals=1500):
    pathlib.Path("suite.toml").write_text(
        f"""
        [defaults]
        evals = {evals}
        jobs = 1
        keep = 6
        no_shrink = true
        [[hunt]]
        name = "lu"
        target = "lu"
        plugin = "{plugin("nightly")}"
        set = {{ pivot = false }}
        fail_above = 1e-12
        sweep = {{ n = [3, 4] }}
        [[hunt]]
        target = "faulty"
        plugin = "{plugin("misbehaving")}"
        set = {{ how = "segfault" }}
        evals = 500
        """
    )


def suite(folder, *options):
    folders = "--corpus", f"{folder}/corpus", "--out", f"{folder}/out"
    return ["suite", "suite.toml", *folders, *options]


def results_in(folder):
    hunts = load(f"{folder}/summary.json")["hunts"]
    return [(hunt["name"], hunt["verdict"], hunt["value"], len(hunt["history"])) for hunt in hunts]


def entry_names(folder):
    return sorted(path.name for path in pathlib.Path(folder).glob("corpus/*/*.json"))


def read_every_file(folder):
    for path in pathlib.Path(folder).rglob("[!.]*"):
        if path.suffix in (".json", ".checkpoint", ".journal"):
            assert load(path)["schema"].startswith("worstcase-")
        elif path.suffix == ".xml":
            ElementTree.parse(path)
        elif path.suffix == ".html":
            assert path.read_text().rstrip().endswith("</html>")


def test_fifty_kills_leave_every_file_readable_and_lose_no_finding():
    write_suite()
    began = time.monotonic()
    run(*suite("whole", "--seed", 0), status=1)
    duration = time.monotonic() - began
    generator = random.Random(1)
    findings = set()
    kills = 0
    nights = 1
    while kills < 50:
        process = start(*suite("broken", "--seed", nights - 1, "--resume"))
        time.sleep(generator.uniform(0, duration))
        process.kill()
        kills += process.wait() == -signal.SIGKILL
        read_every_file("broken")
        stored = set(pathlib.Path("broken").glob("corpus/*/*-*.json"))
        assert findings <= stored
        findings = stored
        if not os.path.exists("broken/out/summary.json"):
            continue
        hunts = load("broken/out/summary.json")["hunts"]
        assert all(hunt["verdict"] == ("failed" if hunt["finished"] else "error") for hunt in hunts)
        tonight = load("broken/out/summary.json")["seed"] == nights - 1
        if tonight and all(hunt["finished"] for hunt in hunts):
            assert results_in("broken/out") == results_in("whole/out")
            assert entry_names("broken") == entry_names("whole")
            run(*suite("whole", "--seed", nights), status=1)
            nights += 1
    assert nights > 2 and len(findings) >= 3


def test_a_suite_resumes_within_a_hunt_and_keeps_its_seed():
    write_suite(evals="1.5e6")
    only = ["--filter", "lu-n=4"]
    checkpoint = pathlib.Path("broken/out/lu-n=4.json.checkpoint")
    assert stop_after_a_save(start(*suite("broken", *only)), checkpoint, signal.SIGTERM) == 130
    seed = load("broken/out/summary.json")["seed"]
    assert "leave out --resume" in refusal(*suite("broken", "--resume"))
    assert "starts again" not in run(*suite("broken", *only, "--resume"), status=1).stderr
    run(*suite("whole", *only, "--seed", seed), status=1)
    assert course_of(load("broken/out/lu-n=4.json")) == course_of(load("whole/out/lu-n=4.json"))
    assert not checkpoint.exists()


@pytest.mark.parametrize("room", [0, 1000, 30000])
def test_a_full_disk_is_an_error_that_leaves_earlier_files_whole(room):
    write_suite()
    run(*suite("full"), status=1)
    stored = entry_names("full")

    def fill():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    done = run(*suite("full"), status=(1, 3), preexec_fn=fill)
    assert room > 1000 or (done.returncode == 3 and "cannot write" in done.stderr)
    read_every_file("full")
    assert {name for name in stored if "-" in name} <= set(entry_names("full"))


def test_the_shards_of_a_hunt_share_its_budget_and_merge():
    files = [f"s{i}.json" for i in (1, 2, 3)]
    for i, file in enumerate(files):
        run("hunt", *LU, "--evals", 1000, "--shard", f"{i + 1}/3", "--out", file)
    values = [load(file)["worst"]["value"] for file in files]
    run("merge", *files, "--out", "all.json")
    merged = load("all.json")
    assert len(set(values)) == 3 and merged["worst"]["value"] == max(values)
    assert (merged["search"]["evaluations"], merged["search"]["seed"]) == (1000, 5)
    run("replay", "all.json", "--plugin", plugin("nightly"))
    assert "shard 2 of 3 is missing" in run("merge", files[0], files[2], status=3).stderr
    assert "both shard 1" in refusal("merge", files[0], files[0])
    run("hunt", *LU, "--set", "n=3", "--evals", 10, "--shard", "2/3", "--out", "other.json")
    assert "n=3" in refusal("merge", files[0], "other.json")
    assert "--shard" in refusal("hunt", *LU, "--shard", "0/3")


@pytest.mark.parametrize("folders", [["a", "b"], ["same", "same"]])
def test_the_shards_of_a_suite_merge_to_what_one_run_gives(folders):
    write_suite()
    run(*suite("whole", "--seed", 1), status=1)
    outs = sorted({f"{folder}/out" for folder in folders})
    run(*suite(folders[0], "--seed", 1, "--shard", "1/2"), status=1)
    assert "shard 2 of 2 is missing" in run("merge", *outs, "--out", "merged", status=1).stderr
    assert [result[1] for result in results_in("merged")] == ["failed", "error", "failed"]
    run(*suite(folders[1], "--seed", 1, "--shard", "2/2"), status=1)
    run("merge", *outs, "--out", "merged", status=1)
    assert results_in("merged") == results_in("whole/out")
    assert load("merged/lu-n=4.json")["worst"] == load("whole/out/lu-n=4.json")["worst"]


def mpirun(*arguments, status=0):
    return launch("-n", 3, PROGRAM, *arguments, status=status)


def launch(*ranks, status=0, **variables):
    if not shutil.which("mpirun") or not list(BUILD.glob("lib*/**/worstcase/mpi.so")):
        pytest.skip("this build has no MPI")
    local = ["--host", "localhost:3", "--mca", "btl", "self,vader", "--mca", "pml", "ob1"]
    local += ["--mca", "oob_tcp_if_include", "lo", "--oversubscribe", "--bind-to", "none"]
    local += ["--allow-run-as-root"] if os.geteuid() == 0 else []
    command = ["mpirun", *local, *map(str, ranks)]
    # Open MPI leaks at exit, from modules that are unloaded by then and so cannot be suppressed.
    environment = {**os.environ, "LSAN_OPTIONS": "detect_leaks=0", **variables}
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, env=environment)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def test_three_ranks_give_the_same_report_as_one_process():
    hunt = ["hunt", *LU, "--evals", 50000]
    assert course_of(strict_json(mpirun(*hunt, "--out", "-").stdout)) == course_of(run_json(*hunt))


def test_every_rank_runs_episodes_until_the_time_is_up():
    program = "ps -o ppid= -p $PPID >> ranks; while read x; do echo $x; done"
    mpirun("hunt", "--exec", program, "--input", "x=1", "--time", "1s", "--out", "r.json")
    assert len(set(pathlib.Path("ranks").read_text().split())) == 3
    assert load("r.json")["search"]["stop"] == "time"


def test_three_ranks_run_a_suite_and_survive_a_crashing_target():
    write_suite()
    mpirun(*suite("ranks", "--seed", 1), status=1)
    run(*suite("alone", "--seed", 1), status=1)
    assert results_in("ranks/out") == results_in("alone/out")
    assert [finding["kind"] for finding in load("ranks/out/faulty.json")["findings"]] == ["crash"]


def test_bad_input_under_mpirun_is_told_once():
    assert mpirun("hunt", "ge-grwth", status=2).stderr.count("ge-grwth") == 1


def each_rank(script, status=0, **variables):
    """Three ranks run a shell script in which "$@" is the program, and $r the rank."""
    script = f"r=$OMPI_COMM_WORLD_RANK; {script}"
    return launch("-n", 3, "sh", "-c", script, "sh", PROGRAM, status=status, **variables)


def test_ranks_with_different_commands_each_do_theirs_though_one_ends_early_with_a_finding():
    early = "hunt", "ge-growth", "--evals", 10, "--fail-above", 0, "--out", "a.json"
    late = "hunt", "ge-growth", "--time", "3s", "--out", "b.json"
    launch("-n", 1, PROGRAM, *early, ":", "-n", 2, PROGRAM, *late, status=1)
    assert load("a.json")["findings"] and load("b.json")["search"]["stop"] == "time"


@pytest.mark.parametrize("other, words", [(["--version"], "worstcase "), (["list"], "ge-growth")])
def test_a_rank_whose_command_is_no_search_does_it_too(other, words):
    hunt = "hunt", *LU, "--evals", 500, "--out", "r.json"
    assert words in launch("-n", 1, PROGRAM, *other, ":", "-n", 2, PROGRAM, *hunt).stdout
    assert load("r.json")["search"]["evaluations"] == 500


@pytest.mark.parametrize("mpi", ["on", "off"])
def test_each_rank_may_have_a_shard(mpi):
    hunt = '"$@" hunt ge-growth --evals 900 --shard $((r + 1))/3 --out $r.json'
    done = each_rank(hunt, WORSTCASE_MPI=mpi, LD_DEBUG="files")
    assert ("libmpi" in done.stderr) == (mpi == "on")
    assert run_json("merge", "0.json", "1.json", "2.json")["search"]["evaluations"] == 900


def test_different_hunts_with_one_report_are_refused():
    done = each_rank('"$@" hunt ge-growth --seed $r --out r.json', status=2)
    assert "both would write" in done.stderr and not os.path.exists("r.json")


def test_a_rank_that_never_joins_is_an_error_and_no_hang():
    script = '[ $r = 0 ] && exec sleep 600; "$@" hunt ge-growth'
    assert "WORSTCASE_MPI=off" in each_rank(script, status=3, WORSTCASE_MPI_WAIT="1s").stderr


def test_a_program_gets_the_users_variables_and_not_the_launchers():
    program = f"env >variables; {PROGRAM} hunt ge-growth --evals 9 --out - >&2 && read x && echo 1"
    hunt = "hunt", "--exec", program, "--input", "x=1", "--evals", 1
    launch("-n", 2, PROGRAM, *hunt, OMPI_ALLOW_RUN_AS_ROOT="1")
    names = {line.split("=")[0] for line in pathlib.Path("variables").read_text().splitlines()}
    assert {"OMPI_ALLOW_RUN_AS_ROOT", "OMPI_MCA_btl"} <= names
    launchers = "OMPI_COMM", "OMPI_MCA_orte", "OMPI_MCA_ess", "OMPI_NUM", "PMIX_", "PMI_"
    assert [name for name in names if name.startswith(launchers)] == []


def test_a_deadlock_is_a_hang_under_mpi_whose_threads_no_target_counts_on():
    stuck = c_plugin("#include <unistd.h>", "return pause();")
    hunt = "hunt", "t", "--plugin", stuck, "--timeout", "50ms", "--first", "--no-shrink"
    assert "hangs" in mpirun(*hunt, status=1).stdout


def test_a_plain_run_does_not_load_mpi():
    done = run("hunt", *LU, "--evals", 10, env={**os.environ, "LD_DEBUG": "files"})
    assert "libmpfr" in done.stderr and "libmpi" not in done.stderr
