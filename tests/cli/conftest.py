"""Fixtures for the tests that drive the real program."""

import json
import os
import pathlib
import subprocess

import pytest

SOURCE = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("WORSTCASE_BUILD", SOURCE / "build" / "release")).resolve()
PROGRAM = pathlib.Path(os.environ.get("WORSTCASE_PROGRAM", BUILD / "bin" / "worstcase"))

# For tests that link our libraries into a program of their own.
unsanitized = pytest.mark.skipif(
    "-fsanitize" in (BUILD / "CMakeCache.txt").read_text(),
    reason="the libraries need the sanitizers",
)


def plugin(name):
    """The path of the plugin built from tests/plugins/NAME.cpp or NAME.c."""
    return str(BUILD / "tests" / "plugins" / f"{name}.so")


def example(name):
    """The path of the plugin built from examples/NAME.cpp."""
    return str(BUILD / "examples" / f"{name}.so")


def strict_json(text):
    def refuse(constant):
        raise ValueError(f"{constant} is not JSON")

    return json.loads(text, parse_constant=refuse)


def run(*arguments, status=0, **options):
    """Runs the program and checks its exit status: a number, several, or None for any."""
    done = subprocess.run(
        [str(PROGRAM), *map(str, arguments)], capture_output=True, text=True, timeout=600, **options
    )
    if status is not None:
        assert done.returncode in (status if isinstance(status, tuple) else (status,)), (
            f"exit status {done.returncode}\n{done.stdout}\n{done.stderr}"
        )
    return done


def run_json(*arguments, status=0, **options):
    """Runs a command with `--out -` and returns what it printed, parsed."""
    return strict_json(run(*arguments, "--out", "-", status=status, **options).stdout)


def refusal(*arguments, **options):
    """The message with which the program refuses bad input."""
    done = run(*arguments, status=2, **options)
    assert done.stdout == ""
    return done.stderr


def unshared(script, *arguments):
    """Runs a shell script whose mounts no other process sees."""
    command = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    if subprocess.run([*command, "true"], capture_output=True).returncode != 0:
        pytest.skip("this system allows no private mounts")
    words = [script, "sh", *map(str, arguments)]
    return subprocess.run([*command, *words], capture_output=True, text=True, timeout=600)


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, tmp_path_factory, monkeypatch):
    """Every test runs in an empty folder of its own, with an empty cache."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def outside_data():
    """The folder of public test files, which are not part of the project."""
    if "WORSTCASE_TEST_DATA" not in os.environ:
        pytest.skip("WORSTCASE_TEST_DATA is not set")
    return pathlib.Path(os.environ["WORSTCASE_TEST_DATA"])
