"""Bad input exits with 2 and names the cause."""

import json
import pathlib
import shutil
import subprocess

import pytest
from conftest import SOURCE, plugin, refusal, run, run_json

ILL = f"hunt ill-declared --plugin {plugin('misbehaving')} --set"


@pytest.mark.parametrize(
    "command, words",
    [
        ("hnut", "did you mean 'hunt'"),
        ("hunt", "name a target"),
        ("hunt ge-grwoth", "did you mean 'ge-growth'"),
        ("hunt ge-growth extra", "unexpected argument 'extra'"),
        ("hunt ge-growth --evalz 5", "did you mean '--evals'"),
        ("hunt ge-growth --evals", "--evals"),
        ("hunt ge-growth --evals lots", "--evals is 'lots', but must be a whole number"),
        ("hunt ge-growth --evals -5", "at least 0"),
        ("hunt ge-growth --evals 1e99", "at most"),
        ("hunt ge-growth --time soon", "--time is 'soon'"),
        ("hunt ge-growth --memory 2X", "--memory is '2X'"),
        ("hunt ge-growth --jobs 0", "at least 1"),
        ("hunt ge-growth --tol -1", "tol is -1"),
        ("hunt ge-growth --fail-above nan", "finite"),
        ("hunt ge-growth --optimizer mds,da", "did you mean 'ad'"),
        ("hunt ge-growth --optimizer mds,", "unknown optimizer ''"),
        ("hunt ge-growth --objective grwth", "did you mean 'growth'"),
        ("hunt ge-growth --precision singel", "did you mean 'single'"),
        ("hunt ge-growth --set n", "NAME=VALUE"),
        ("hunt ge-growth --set n=0", "n is '0', but must be at least 1"),
        ("hunt ge-growth --set n=1000000000", "must be at most"),
        ("hunt ge-growth --set n=2.5", "whole number"),
        ("hunt ge-growth --set pivto=none", "did you mean 'pivot'"),
        ("hunt ge-growth --set pivot=partail", "did you mean 'partial'"),
        ("hunt ge-growth --start hilbret", "did you mean 'hilbert'"),
        ("hunt ge-growth --start B=ones", "unknown input 'B'"),
        ("hunt ge-growth --start missing.txt", "missing.txt: No such file"),
        ("hunt ge-growth --start [1,2,3;4,5,6]", "is a 4x4 matrix, not a 2x3 matrix"),
        ("hunt ge-growth --set n=3 --start [1,2;3,4]", "is a 3x3 matrix, not a 2x2 matrix"),
        ("hunt ge-growth --start [1,2;1e40,4]", "A(2, 1) = 1e+40 lies outside the magnitudes"),
        ("hunt ge-growth --plugin missing.so", "missing.so: no such file"),
        (f"{ILL} n=0", "would be 0 by 2"),
        (f"{ILL} n=2000000000", "would be 2000000000 by 2"),
        (f"{ILL} how=throws", "the author's own complaint"),
        (f"{ILL} how=no-input", "declares no input"),
        (f"{ILL} how=no-objective", "declares no objective"),
        (f"{ILL} how=twice", "a name of its own"),
        (f"{ILL} how=range", "range [2, 1] is empty"),
        (f"{ILL} how=symmetric", "only a square matrix"),
        (f"{ILL} how=no-integer", "no integer"),
        (f"{ILL} how=start", "x = 2 lies outside the range [0, 1]"),
        (f"{ILL} how=well --precision single", "double only"),
        ("show", "REPORT"),
        ("show missing.json", "missing.json"),
    ],
)
def test_the_cause_is_named(command, words):
    assert words in refusal(*command.split())
    assert not pathlib.Path("worstcase-out").exists()


@pytest.mark.parametrize(
    "start, words",
    [
        ("S=[1,2,0;2,1,0;0,0,1]", "positive definite"),
        ("S=[2,1,0;0,2,0;0,0,1]", "symmetry"),
        ("B=[1,1,0;0,1,0;0,0,1]", "B(1, 2) = 1 lies outside the band"),
        ("B=[1.5,0,0;0,1,0;0,0,1]", "not an integer"),
        ("v=[1,3,2,4]", "increasing"),
    ],
)
def test_a_start_that_lacks_the_structure_is_refused(start, words):
    target = "structured", "--plugin", plugin("misbehaving")
    assert words in refusal("eval", *target, "--start", start)


def compile_c(text):
    pathlib.Path("library.c").write_text(text)
    folders = [f"-I{SOURCE / folder / 'include'}" for folder in ("numerics", "harness/plugin")]
    command = ["cc", "-shared", "-fPIC", *folders, "library.c", "-o", "library.so"]
    subprocess.run(command, check=True)
    return "library.so"


def test_what_is_no_plugin_is_refused():
    pathlib.Path("text.so").write_text("not a library")
    assert "cannot load the plugin text.so" in refusal("list", "--plugin", "text.so")
    assert "not a worstcase plugin" in refusal("list", "--plugin", compile_c("int other;"))


def test_a_plugin_of_a_newer_abi_is_refused_by_name():
    library = compile_c(
        """#include <worstcase/plugin.h>
        const wc_plugin* worstcase_plugin(void) {
          static const wc_plugin plugin = {WC_ABI_VERSION + 1};
          return &plugin;
        }"""
    )
    assert "library.so was built for ABI version 3" in refusal("list", "--plugin", library)


def test_a_target_name_in_two_plugins_is_refused_but_one_plugin_may_be_named_twice():
    original = plugin("misbehaving")
    shutil.copy(original, "copy.so")
    assert "duplicate target name" in refusal("list", "--plugin", original, "--plugin", "copy.so")
    assert "faulty" in run("list", "--plugin", original, "--plugin", original).stdout


@pytest.mark.parametrize("command", ["show", "replay", "verify"])
def test_a_damaged_or_newer_report_is_refused(command):
    report = run_json("eval", "ge-growth")
    whole = json.dumps(report, indent=1)
    for text, words in [
        (whole[: len(whole) // 2], "line"),
        ("", "report.json"),
        ("[" * 100000, "report.json"),
        (json.dumps({**report, "schema": "worstcase-report/2"}), "newer"),
        (json.dumps({"name": "something else"}), "not a report"),
        (json.dumps({**report, "worst": {"value": "many"}}), "worst.value"),
        (json.dumps({**report, "findings": [{"kind": "oops"}]}), "findings[0].kind"),
    ]:
        pathlib.Path("report.json").write_text(text)
        assert words in refusal(command, "report.json")


def test_every_command_has_help_with_an_example():
    listing = run("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    for name in [line.split()[0] for line in listing.splitlines()]:
        assert f"worstcase {name}" in run(name, "--help").stdout.split("Examples:")[1]
    assert run("--version").stdout.startswith("worstcase ")


@pytest.mark.parametrize(
    "command",
    [
        "hunt ge-growth --evals 9 --start a.txt --out a.txt",
        "eval ge-growth --start A=a.txt --out ./a.txt",
        "hunt ge-growth --evals 9 --plugin a.txt --out a.txt",
        "solve a.txt a.txt --out a.txt",
    ],
)
def test_no_command_writes_over_its_sources(command):
    pathlib.Path("a.txt").write_text("1 2\n3 4\n")
    assert "would replace" in refusal(*command.split())
    assert pathlib.Path("a.txt").read_text() == "1 2\n3 4\n"


def test_a_forgotten_or_unbuilt_plugin_gets_advice():
    assert "needs --plugin" in refusal("hunt", "my-routine")
    assert "not its source" in refusal("list", "--plugin", SOURCE / "examples" / "variance.cpp")
