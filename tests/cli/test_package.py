"""`worstcase new`, the Debian package, and outside projects that build on worstcase."""

import gzip
import os
import pathlib
import re
import shutil
import subprocess

import pytest
from conftest import BUILD, SOURCE, refusal, run


def shell(command, prefix=None):
    """Runs a command as a user would who has the program of `prefix` on the PATH."""
    path = f"{prefix}/bin:" * bool(prefix) + os.environ["PATH"]
    done = subprocess.run(
        ["bash", "-ec", command], capture_output=True, text=True, env={**os.environ, "PATH": path}
    )
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    if not shutil.which("dpkg-shlibdeps"):
        pytest.skip("dpkg-dev is not installed")
    if "-fsanitize" in (BUILD / "CMakeCache.txt").read_text():
        pytest.skip("the libraries need the sanitizers")
    folder = tmp_path_factory.mktemp("package")
    shell(f"cd '{BUILD}' && cpack -B '{folder}'")
    (file,) = folder.glob("worstcase_*.deb")
    return file


@pytest.fixture(scope="module")
def prefix(package):
    shell(f"dpkg-deb --extract '{package}' '{package.parent}/root'")
    return package.parent / "root" / "usr"


def test_the_package_depends_on_all_that_the_program_and_a_plugin_link(package, prefix):
    depends = re.findall(r"[a-z][\w.+-]+", shell(f"dpkg-deb --field '{package}' Depends"))
    assert {"libc6", "libeigen3-dev"} <= set(depends)
    assert not any("mpich" in name or "openmpi" in name for name in depends)
    assert any(name.startswith("libmatio") for name in depends)
    (file,) = prefix.glob("lib/**/pkgconfig/worstcase.pc")
    for library in re.findall(r" -l(?!worstcase)(\w+)", file.read_text()):
        assert f"lib{library}-dev" in depends


def test_a_new_plugin_builds_and_hunts_by_the_printed_commands_against_the_package(prefix):
    printed = shell("worstcase new my-lu", prefix)
    build, hunt = printed.splitlines()[1:]
    shell(build.replace("&&", "-DCMAKE_BUILD_TYPE=None &&"), prefix)
    assert str(prefix) in pathlib.Path("my-lu/build/CMakeCache.txt").read_text()
    assert "backward-error" in shell(hunt + " --evals 2000", prefix)
    suite = pathlib.Path("my-lu/suite.toml")
    suite.write_text(suite.read_text().replace("100000", "2000"))
    shell("worstcase suite my-lu/suite.toml --corpus corpus --out results", prefix)
    assert os.path.exists("results/summary.json")


def test_a_c_plugin_builds_with_pkg_config_against_the_package(prefix):
    (file,) = prefix.glob("lib/**/pkgconfig/worstcase.pc")
    flags = f"$(PKG_CONFIG_PATH='{file.parent}' pkg-config --cflags --libs worstcase)"
    shell(
        f"cc -shared -fPIC '{prefix}/share/doc/worstcase/examples/recursive_sum.c' {flags} -o s.so"
    )
    assert "recursive-sum" in shell(
        "worstcase hunt recursive-sum --plugin s.so --evals 1000", prefix
    )


def test_the_man_page_has_every_option_of_the_help(prefix):
    page = gzip.decompress((prefix / "share/man/man1/worstcase.1.gz").read_bytes()).decode()
    for option in set(re.findall(r"^  (--[a-z-]+)", run("hunt", "--help").stdout, re.M)):
        assert option.replace("-", "\\-") in page


@pytest.mark.parametrize(
    "typed, completed", [("hu", "hunt"), ("hunt ge-g", "ge-growth"), ("export r --sh", "--shrunk")]
)
def test_bash_completes_commands_targets_and_options(prefix, typed, completed):
    script = f"source '{prefix}/share/bash-completion/completions/worstcase'"
    words = f"COMP_WORDS=(worstcase {typed}) COMP_CWORD={len(typed.split())}"
    assert (
        shell(f"{script}; {words}; _worstcase || true; echo ${{COMPREPLY[*]}}").strip() == completed
    )


def test_new_overwrites_nothing_and_refuses_a_name_that_would_not_build():
    run("new", "mine")
    pathlib.Path("mine/mine.cpp").write_text("edited")
    assert "exists" in refusal("new", "mine")
    assert pathlib.Path("mine/mine.cpp").read_text() == "edited"
    for name in 'a"b', "two words", "ge-growth", "all":
        assert name in refusal("new", name)
        assert not os.path.exists(name)


@pytest.mark.skipif(
    "WORSTCASE_TEST_FETCH" not in os.environ,
    reason="it builds the whole program again; set WORSTCASE_TEST_FETCH to run it",
)
def test_a_project_that_fetches_worstcase_from_git_builds_a_plugin_and_hunts():
    run("new", "mine")
    commit = shell(f"git -C '{SOURCE}' rev-parse HEAD").strip()
    fetch = f"""include(FetchContent)
FetchContent_Declare(worstcase GIT_REPOSITORY "{SOURCE.as_uri()}" GIT_TAG {commit})
FetchContent_MakeAvailable(worstcase)
add_custom_target(hunt COMMAND worstcase::worstcase hunt mine --plugin $<TARGET_FILE:mine>
                               --evals 2000 --out report.json DEPENDS mine)"""
    lists = pathlib.Path("mine/CMakeLists.txt")
    lists.write_text(lists.read_text().replace("find_package(worstcase REQUIRED)", fetch))
    shell("cmake -S mine -B build -G Ninja -DCMAKE_BUILD_TYPE=None && ninja -C build -j2 hunt")
    run("replay", "build/report.json", "--plugin", "build/mine.so")
