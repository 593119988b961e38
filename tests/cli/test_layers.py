"""The layers of harness/ are those of docs/architecture.md, and each includes only earlier ones."""

import re

from conftest import SOURCE

HARNESS = SOURCE / "harness" / "src"


def layers():
    """For each layer, those that it may include."""
    page = (SOURCE / "docs" / "architecture.md").read_text()
    table = page.split("## The layers")[1].split("\n## ")[0]
    names = re.findall(r"^\| `(\w+)/`", table, re.MULTILINE)
    return {name: set(names[: k + 1]) for k, name in enumerate(names)}


def includes(text):
    return set(re.findall(r'^#include "(?:\.\./)*(\w+)/', text, re.MULTILINE))


def test_the_manual_names_every_layer():
    assert sorted(layers()) == sorted(path.name for path in HARNESS.iterdir())


def test_no_layer_includes_a_later_one():
    sources = list(HARNESS.rglob("*pp"))
    assert includes('#include <a/b.hpp>\n#include "../suite/corpus.hpp"\n') == {"suite"}
    assert len(sources) > 50
    for source in sources:
        layer = source.relative_to(HARNESS).parts[0]
        assert includes(source.read_text()) <= layers()[layer], source


def test_workers_and_the_supervisor_know_nothing_of_programs():
    for source in [*HARNESS.glob("isolation/*"), *HARNESS.glob("search/*")]:
        assert not re.search(r"target/exec/|\.exec\b", source.read_text()), source
