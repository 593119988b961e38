"""The manual's examples are real: its commands print what it shows, its code is compiled, its links
lead on. transcript.py says how a page shows a session."""

import pathlib
import re
import shutil

import pytest
from conftest import BUILD, SOURCE, example, run
from transcript import File, agrees, steps

README = SOURCE / "README.md"
PAGES = [README, *sorted((SOURCE / "docs").glob("*.md"))]
SESSIONS = [page for page in PAGES[1:] if "```console" in page.read_text()]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def follow(page):
    for step in steps(page):
        if isinstance(step, File):
            pathlib.Path(step.name).write_text(step.text)
            continue
        assert step.words[0] == "worstcase"
        # A suite would draw a new seed for each run.
        seed = ["--seed", 1] if step.words[1] == "suite" else []
        printed = run(*step.words[1:], *seed, status=step.status).stdout
        assert agrees(step.shown, printed), f"{' '.join(step.words)} printed:\n{printed}"


def eigen_version():
    folder = re.search(r"^Eigen3_DIR:\w+=(.*)", (BUILD / "CMakeCache.txt").read_text(), re.M)[1]
    versions = pathlib.Path(folder, "Eigen3ConfigVersion.cmake").read_text()
    return re.search(r'set\(PACKAGE_VERSION "(.*)"\)', versions)[1]


@pytest.mark.parametrize("page", SESSIONS, ids=lambda page: page.name)
def test_commands_exit_and_print_as_shown(page):
    follow(page.read_text())


@pytest.mark.skipif(eigen_version() != "3.4.0", reason="the README shows a fault of Eigen 3.4.0")
def test_the_readmes_plugin_and_suite_exit_and_print_as_shown():
    # test_install.py builds the same source with the README's own command.
    shutil.copy(example("closed_form_eigen"), "my.so")
    follow(README.read_text())


IDENTITY = "$ worstcase eval ge-growth --start '[1 0; 0 1]'"
HEADLINE = "ge-growth (n=2, pivot=partial): growth is 1."


@pytest.mark.parametrize(
    "right, wrong, complaint",
    [
        (f"\n{HEADLINE}\n...", f"\n{HEADLINE.replace('is 1', 'is 2')}\n...", "printed"),
        (f"\n{HEADLINE}\n...", f"\n{HEADLINE}", "printed"),
        ("\n... is 1.\n...\nVerification ...\n...", "\n...Verification ...\n...", "printed"),
        (" --fail-above 0.5  # exits with 1", " --fail-above 0.5", "exit status 1"),
        ("", "  # exits with 1", "exit status 0"),
    ],
    ids=["number", "missing lines", "elision across lines", "finding", "no finding"],
)
def test_a_page_that_shows_something_else_fails(right, wrong, complaint):
    follow(f"```console\n{IDENTITY}{right}\n```")
    with pytest.raises(AssertionError, match=complaint):
        follow(f"```console\n{IDENTITY}{wrong}\n```")


@every_page
def test_code_is_an_excerpt_of_a_file_that_the_tests_build(page):
    def squeezed(text):
        return " ".join(text.split())

    for name, code in re.findall(r"<!-- (\S+) -->\n```\w*\n(.*?)```", page.read_text(), re.DOTALL):
        assert squeezed(code) in squeezed((SOURCE / name).read_text()), name


@every_page
def test_links_lead_to_files(page):
    prose = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)
    for link in re.findall(r"\]\((?!https?:)([^)#]+)", prose):
        assert (page.parent / link).exists(), link


def test_the_readme_lists_every_page():
    readme = README.read_text()
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
