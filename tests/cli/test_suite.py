"""Suites, night after night: red when something got worse, and only then."""

import json
import os
import pathlib
import random
import shlex
import shutil
import subprocess
import xml.etree.ElementTree as ElementTree

import pytest
from conftest import PROGRAM, SOURCE, plugin, refusal, run, strict_json

CORPUS = pathlib.Path("corpus")
OUT = pathlib.Path("out")
RED = {"regressed": 1, "failed": 1, "error": 3}


def write_suite(target, extra="", evals=2000, library=None):
    pathlib.Path("suite.toml").write_text(
        f'[[hunt]]\nname = "h"\ntarget = "{target}"\nplugin = "{library or plugin("nightly")}"\n'
        f"evals = {evals}\njobs = 1\nno_shrink = true\n{extra}\n"
    )


def summary(folder=OUT):
    return strict_json((folder / "summary.json").read_text())


def night(seed, routine="", *options, corpus=CORPUS, **variables):
    """Runs the suite, checks that its exit status fits, and returns its one hunt."""
    environment = {**os.environ, "ROUTINE": routine, **variables}
    command = ["suite", "suite.toml", "--corpus", corpus, "--out", OUT, "--seed", seed, *options]
    done = run(*command, status=None, env=environment)
    assert done.returncode in (0, 1, 3), done.stderr
    (hunt,) = summary()["hunts"]
    assert done.returncode == RED.get(hunt["verdict"], 0), done.stdout + done.stderr
    return hunt


def verdicts(*routines, first_seed=1):
    return [night(first_seed + k, routine)["verdict"] for k, routine in enumerate(routines)]


def accept(routine=""):
    environment = {**os.environ, "ROUTINE": routine}
    return run("accept", "suite.toml", "--corpus", CORPUS, env=environment).stdout


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def entries(pattern="*"):
    return sorted((CORPUS / "h").glob(f"{pattern}.json"))


def test_broken_pivoting_is_red_until_it_is_fixed():
    write_suite("lu")
    assert not set(verdicts("", "")) & set(RED)
    broken = night(3, "no-pivoting")
    assert broken["verdict"] == "regressed" and broken["value"] > 1e-12
    assert len(broken["inputs"]["A"]) == 4
    run(*shlex.split(broken["replay"])[1:], env={**os.environ, "ROUTINE": "no-pivoting"})
    failure = ElementTree.parse(OUT / "junit.xml").find(".//testcase[@name='h']/failure")
    assert failure.get("type") == "regressed" and "worstcase replay" in failure.text
    still = night(4, "no-pivoting")
    assert still["verdict"] == "regressed" and still["baseline"] == broken["baseline"] < 1e-14
    fixed = night(5)
    reds = [past["verdict"] in RED for past in fixed["history"]]
    assert reds == [False, False, True, True, False]


def test_a_replay_alone_notices_broken_pivoting_and_leaves_the_corpus_alone():
    write_suite("lu")
    assert night(1, "", "--replay-only")["verdict"] == "error"
    night(1)
    before = snapshot(CORPUS)
    quiet = night(2, "", "--replay-only")
    assert (quiet["verdict"], quiet["evaluations"]) == ("ok", 0)
    assert quiet["replayed"] == len(entries())
    assert night(2, "no-pivoting", "--replay-only")["verdict"] == "regressed"
    assert snapshot(CORPUS) == before


@pytest.mark.parametrize("pivot", ["true", "false"])
def test_twenty_nights_of_unchanged_code_raise_no_alarm(pivot):
    write_suite("lu", f"set = {{ pivot = {pivot} }}\nkeep = 24", evals=1000)
    assert set(verdicts(*[""] * 20)) == ({"ok"} if pivot == "true" else {"ok", "new-worst"})
    values = [past["value"] for past in summary()["hunts"][0]["history"]]
    assert len(values) == 20 and values == sorted(values)
    assert (values[-1] < 1e-14) == (pivot == "true")
    assert len(entries()) == 24


def test_a_rebuild_with_fused_multiply_adds_raises_no_alarm():
    if " fma " not in pathlib.Path("/proc/cpuinfo").read_text():
        pytest.skip("this processor has no fused multiply-add")
    shutil.copy(plugin("nightly"), "lu.so")
    write_suite("lu", library="lu.so")
    verdicts("", "", "")
    shutil.copy(plugin("nightly_fused"), "lu.so")
    assert run("replay", OUT / "h.json", "--plugin", "./lu.so", status=1)
    rebuilt = night(4)
    assert rebuilt["verdict"] == "ok"
    assert [change.split()[0] for change in rebuilt["changes"]] == ["plugin_hash"]
    assert not set(verdicts("", "", "", first_seed=5)) & set(RED)


@pytest.mark.parametrize(
    "extra, routines, expected",
    [
        ("", ["", "9", ""], ["ok", "ok", "ok"]),
        ("", ["", "11", "11", ""], ["ok", "regressed", "regressed", "ok"]),
        ("tolerance = 2", ["", "3"], ["ok", "regressed"]),
        ("floor = 50", ["", "40", "60"], ["ok", "ok", "regressed"]),
        ("", ["1e-20", "1e-15", "1e-13"], ["ok", "ok", "regressed"]),
        ("", ["", "3", "3", "9", "9", "27"], ["ok"] * 5 + ["regressed"]),
        ("", ["", "0.01", "0.01", ""], ["ok", "improved", "ok", "regressed"]),
        ("set.sign = -1", ["", "0.5", "0.01", "100"], ["ok", "ok", "regressed", "improved"]),
        ("", ["", "crash", "crash", ""], ["ok", "regressed", "regressed", "ok"]),
        ("", ["crash", "crash"], ["failed", "failed"]),
        ("fail_above = 2", ["", "3", "3", ""], ["ok", "failed", "failed", "ok"]),
        ("timeout = 0.1", ["", "hang"], ["ok", "regressed"]),
    ],
)
def test_the_verdict_follows_the_size_of_the_change(extra, routines, expected):
    write_suite("dial", extra, evals=20 if "hang" in routines else 500)
    assert verdicts(*routines) == expected


def test_an_evaluation_that_is_only_late_is_no_hang():
    write_suite("dial", "timeout = 0.5\nstart = 1\noptimizer = 'mds'", evals=1)
    night(1)
    late = night(2, "slow")
    assert late["verdict"] == "ok" and "failed once (hang)" in late["notes"][0]


def test_a_target_that_is_not_deterministic_regresses_only_by_what_repeats():
    write_suite("dial", evals=300)
    night(1)
    assert not set(verdicts(*["erratic"] * 6)) & set(RED)
    assert "not deterministic" in summary()["hunts"][0]["notes"][-1]


def test_accepting_a_regression_makes_it_the_baseline():
    write_suite("dial", evals=500)
    verdicts("", "100")
    assert "nothing to accept" in accept("")
    assert "the baseline is 100, and was 1" in accept("100")
    assert verdicts("100", "2000", "", "100") == ["ok", "regressed", "improved", "regressed"]


@pytest.mark.parametrize("extra, routine", [("", "crash"), ("fail_above = 2", "3")])
def test_an_accepted_finding_is_known_until_it_has_been_fixed(extra, routine):
    write_suite("dial", extra, evals=500)
    assert verdicts(routine) == ["failed"]
    assert "now known" in accept(routine)
    assert verdicts(routine, "", routine)[:2] == ["known", "improved"]
    assert summary()["status"] == "red"


def night_at_a_spike(seed, routine, height, place, *options, **more):
    write_suite("spike", f"start = {place}", evals=500)
    return night(seed, routine, *options, SPIKE=height, PLACE=place, **more)


def test_a_weakness_that_no_stored_input_touches_is_red_only_on_changed_code():
    write_suite("spike", evals=500)
    night(1)
    shutil.copytree(CORPUS, "twin")
    spike = ("1e3", "0.3217")
    assert night_at_a_spike(2, "new", *spike, "--replay-only")["verdict"] == "ok"
    found = night_at_a_spike(2, "new", *spike)
    assert found["verdict"] == "regressed" and "search" in found["reason"]
    assert night_at_a_spike(3, "new", *spike, "--replay-only")["verdict"] == "regressed"
    assert night_at_a_spike(4, "", *spike, "--replay-only")["verdict"] == "regressed"
    assert night_at_a_spike(2, "", *spike, corpus="twin")["verdict"] == "new-worst"


@pytest.mark.parametrize("height, verdict", [("1e6", "new-worst"), ("1e12", "regressed")])
def test_a_hunt_that_was_climbing_may_go_on_by_such_steps(height, verdict):
    write_suite("spike", evals=500)
    night(1)
    assert night_at_a_spike(2, "", "1e3", "0.3217")["verdict"] == "new-worst"
    assert night_at_a_spike(3, "new", height, "-0.6143")["verdict"] == verdict


def test_a_stored_value_that_does_not_hold_in_higher_precision_is_no_regression():
    write_suite("wrong-measure", library=plugin("generic"))
    night(1)
    for record in (CORPUS / "h" / "nights").iterdir():
        stale = json.loads(record.read_text())
        stale["scores"][0]["value"] = 1e-17
        record.write_text(json.dumps(stale))
    (CORPUS / "h" / "mine.json").write_text('{"schema": "worstcase-entry/1", "inputs": {"x": 0.9}}')
    hunt = night(2)
    assert hunt["verdict"] not in RED and hunt["value"] < 1e-15
    assert any("higher precision" in note for note in hunt["notes"])


def test_pruning_spares_findings_and_files_that_the_user_named():
    write_suite("lu", "keep = 4", evals=1000)
    verdicts("", "no-pivoting")
    shutil.copy(OUT / "h.json", CORPUS / "h" / "from-a-report.json")
    spared = entries("*-*")
    assert len(spared) >= 2
    assert not set(verdicts("", "", "", first_seed=3)) & set(RED)
    assert entries("*-*") == spared and len(entries()) == 4 + len(spared)


def test_a_damaged_entry_is_named_and_left_in_place():
    write_suite("lu", "keep = 4")
    night(1)
    cut, flipped, resaved, _ = entries()
    cut.write_text(cut.read_text()[:60])
    entry = json.loads(flipped.read_text())
    entry["inputs"]["A"][0][0] = 0.12345
    flipped.write_text(json.dumps(entry))
    resaved.write_text(json.dumps(json.loads(resaved.read_text()), indent=2), encoding="utf-16")
    before = cut.read_bytes(), flipped.read_bytes()
    hunt = night(2)
    assert hunt["verdict"] not in RED and hunt["replayed"] == 2
    assert all(any(path.name in note for note in hunt["notes"]) for path in (cut, flipped))
    assert (cut.read_bytes(), flipped.read_bytes()) == before


def test_a_corpus_that_cannot_be_written_is_an_error_that_keeps_the_report():
    write_suite("lu")
    (CORPUS / "h").mkdir(parents=True)
    (CORPUS / "h" / "nights").symlink_to("nights/loop")
    assert night(1)["verdict"] == "error"
    shutil.rmtree(CORPUS)
    CORPUS.symlink_to("absent")
    hunt = night(1)
    assert "cannot write" in hunt["reason"] and (OUT / hunt["report"]).exists()


def test_a_lost_baseline_or_a_changed_shape_is_an_error_until_it_is_accepted():
    write_suite("lu")
    night(1)
    write_suite("lu", "set.n = 3")
    changed = night(2)
    assert changed["verdict"] == "error"
    assert "4x4 matrix" in changed["reason"] and "3x3 matrix" in changed["reason"]
    accept()
    assert night(3)["verdict"] == "ok"
    for record in (CORPUS / "h" / "nights").iterdir():
        record.write_text("<<<<<<< HEAD")
    assert "damaged" in night(4, "no-pivoting")["reason"]


def git(*words):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    subprocess.run(["git", "-C", CORPUS, *identity, *words], check=True, capture_output=True)


def test_git_merges_branches_that_both_pruned_the_corpus():
    write_suite("lu", "keep = 8\nset.n = 6", evals=600)

    def commit_nights(*seeds):
        for seed in seeds:
            assert night(seed)["verdict"] not in RED
        git("add", "-A")
        git("commit", "-m", "Nights")

    night(1)
    git("init", "-b", "one")
    commit_nights(2)
    base = set(entries())
    git("branch", "two")
    commit_nights(3, 4)
    pruned = base - set(entries())
    git("checkout", "two")
    commit_nights(5, 6)
    assert pruned & (base - set(entries()))
    git("merge", "one")
    merged = night(7)
    assert merged["verdict"] not in RED and merged["notes"] == []
    assert len(merged["history"]) == 7 and len(entries()) == 8


def test_runs_that_share_a_corpus_do_not_damage_it():
    write_suite("lu", "keep = 6\nset.pivot = false")
    for wave in range(3):
        commands = [
            [PROGRAM, "suite", "suite.toml", "--corpus", CORPUS, "--out", f"out{k}"]
            + ["--seed", str(10 * wave + k)]
            for k in range(3)
        ]
        runs = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for command in commands]
        assert [process.wait() for process in runs] == [0, 0, 0]
    hunt = night(99, "", "--replay-only")
    assert (hunt["verdict"], hunt["notes"], len(hunt["history"])) == ("ok", [], 9)
    assert hunt["value"] == max(past["value"] for past in hunt["history"])


def test_an_error_is_never_green_and_does_not_stop_the_others():
    pathlib.Path("suite.toml").write_text(
        f"""
        [defaults]
        evals = 300
        [[hunt]]
        target = "lu"
        plugin = "absent.so"
        [[hunt]]
        target = "rejects-all"
        plugin = "{plugin("misbehaving")}"
        [[hunt]]
        name = "../<b>|&summary"
        target = "ge-growth"
        """
    )
    done = run("suite", "suite.toml", "--corpus", CORPUS, "--out", OUT, status=3)
    hunts = summary()["hunts"]
    assert [hunt["verdict"] for hunt in hunts] == ["error", "error", "ok"]
    assert "absent.so" in hunts[0]["reason"] and f"seed {summary()['seed']}" in done.stderr
    junit = ElementTree.parse(OUT / "junit.xml")
    assert junit.find("testsuite").get("errors") == "2"
    assert [case.get("name") for case in junit.iter("testcase")] == [h["name"] for h in hunts]
    assert (OUT / hunts[2]["report"]).parent == OUT and (OUT / hunts[2]["report"]).exists()
    assert "../&lt;b&gt;" in (OUT / "index.html").read_text()
    assert r"../\<b\>\|\&summary" in (OUT / "summary.md").read_text()


def test_the_page_lists_failures_first_with_a_point_for_each_night():
    write_suite("dial", evals=100)
    file = pathlib.Path("suite.toml")
    file.write_text("[[hunt]]\nname='sound'\ntarget='ge-growth'\nevals=10\n" + file.read_text())
    for routine, status in [("", 0), ("", 0), ("100", 1)]:
        environment = {**os.environ, "ROUTINE": routine}
        run("suite", "suite.toml", "--out", OUT, status=status, env=environment)
    page = (OUT / "index.html").read_text()
    table = page[page.index("<table"):page.index("</table>")]
    assert page.index("Failures") < page.index("<table")
    assert table.index("h.html") < table.index("sound.html")
    assert table.count("<circle") == 6 and (OUT / "sound.html").exists()


def test_sweeps_filters_starts_and_paths_relative_to_the_file():
    folder = pathlib.Path("my hunts")
    folder.mkdir()
    (folder / "start.csv").write_text("1,1\n-1,1\n")
    (folder / "first.sh").write_text("while read x rest; do echo $x; done\n")
    text = """
        [defaults]
        evals = 1
        optimizer = "mds"
        [[hunt]]
        name = "swept"
        target = "ge-growth"
        sweep = { n = [2, 3], pivot = ["partial", "rook"] }
        [[hunt]]
        name = "from-file"
        target = "ge-growth"
        start = "A=start.csv"
        published = 2.5
        [[hunt]]
        name = "from-rows"
        target = "ge-growth"
        start = { A = [[2, 1], [-1, 2]] }
        [[hunt]]
        name = "from-program"
        exec = "sh first.sh"
        input = ["x=2"]
        start = [0.25, 4]
        """
    (folder / "s.toml").write_text(text, encoding="utf-16", newline="\r\n")
    done = run("suite", folder / "s.toml", "--filter", "from-*")
    hunts = summary(pathlib.Path("worstcase-out/s"))["hunts"]
    assert [hunt["value"] for hunt in hunts] == [2, 1.25, 0.25]
    assert "Published" in done.stdout and "2.5" in done.stdout
    swept = strict_json(run("suite", folder / "s.toml", "--filter", "swept", "--out", "-").stdout)
    assert [hunt["target"] for hunt in swept["hunts"]] == [
        f"ge-growth (n={n}, pivot={pivot})" for n in (2, 3) for pivot in ("partial", "rook")
    ]
    assert swept["hunts"][3]["name"] == "swept-n=3-pivot=rook"
    assert "'from-file'" in refusal("suite", folder / "s.toml", "--filter", "from-fil")


def test_a_total_time_ends_hunts_that_would_take_days():
    write_suite("lu", "sweep.n = [3, 4]", evals="1e12")
    run("suite", "suite.toml", "--out", OUT, "--total-time", "0.4s", status=0)
    for hunt in summary()["hunts"]:
        assert strict_json((OUT / hunt["report"]).read_text())["search"]["stop"] == "time"


@pytest.mark.parametrize(
    "text, words",
    [
        ("", "no [[hunt]]"),
        ("[hunt]\ntarget = 'a'", "double brackets"),
        ("[[hunt]]\ntarget = a", "line 2"),
        ("[[hunt]]\ntarget = 'a'\nevalz = 5", "line 3: unknown key 'evalz'; did you mean 'evals'"),
        ("[default]\nevals = 1", "'defaults'"),
        ("[[hunt]]\nname = 'a'", "no target"),
        ("[[hunt]]\ntarget = 'a'\n[[hunt]]\ntarget = 'A'", "two hunts"),
        ("[[hunt]]\ntarget = 'a'\ntolerance = 0.1", "at least 1"),
        ("[[hunt]]\ntarget = 'a'\ntime = 'soon'", "line 3: time"),
        ("[[hunt]]\ntarget = 'a'\nset = { n = [1, 2] }", "use sweep"),
        ("[[hunt]]\ntarget = 'a'\nsweep = { n = 4 }", "list of values"),
        (
            f"[[hunt]]\ntarget = 'a'\nsweep.m = {[*range(200)]}\nsweep.n = {[*range(200)]}",
            "at most",
        ),
        ("a." * 100000 + "a = 1", "parts"),
        ("a = " + "[" * 100000, "nested"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_suite_file_is_refused_with_the_cause(text, words):
    pathlib.Path("suite.toml").write_text(text)
    assert words in refusal("suite", "suite.toml")
    assert sorted(os.listdir()) == ["suite.toml"]


def test_a_garbled_suite_file_never_crashes_the_program():
    text = (SOURCE / "hunts" / "nightly.toml").read_text()
    generator = random.Random(1)
    for _ in range(40):
        letters = list(text)
        for _ in range(3):
            letters[generator.randrange(len(letters))] = generator.choice("[]{}=.,\"'\\\n#0é")
        pathlib.Path("suite.toml").write_text("".join(letters))
        refusal("suite", "suite.toml", "--filter", "no such hunt")


def test_the_shipped_nightly_suite_runs():
    run("suite", SOURCE / "hunts" / "nightly.toml", "--total-time", "0.1s", "--seed", 1)


def test_a_corpus_and_a_summary_of_the_first_version_are_still_read():
    samples = SOURCE / "tests" / "samples" / "suite"
    shutil.copytree(samples / "corpus", CORPUS)
    write_suite("dial")
    old = night(1, "", "--replay-only")
    assert (old["verdict"], old["baseline"], old["notes"]) == ("ok", 1, [])
    assert [past["verdict"] for past in old["history"]] == ["ok", "regressed"]
    assert night(1, "100", "--replay-only")["verdict"] == "regressed"
    assert "regressed" in run("merge", samples / "summary.json", "--out", "merged", status=1).stdout
