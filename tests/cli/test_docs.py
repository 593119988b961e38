"""The manual's examples are real: its commands run, its code is compiled, its links lead on."""

import re
import shlex

import pytest
from conftest import SOURCE, run

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@every_page
def test_console_commands_run(page):
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL):
        for command in re.findall(r"^\$ worstcase (.*)", block.replace("\\\n", " "), re.MULTILINE):
            run(*shlex.split(command, comments=True), status=(0, 1))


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
    readme = (SOURCE / "README.md").read_text()
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
