"""A user's own plugin and program, built outside the checkout against an install that has moved."""

import json
import os
import pathlib
import re
import shutil
import subprocess

import pytest
from conftest import BUILD, SOURCE, unsanitized

pytestmark = unsanitized


def shell(command, prefix, status=0):
    environment = {
        **os.environ,
        "PATH": f"{prefix}/bin:{os.environ['PATH']}",
        "PKG_CONFIG_PATH": ":".join(str(path) for path in prefix.glob("lib*/**/pkgconfig")),
        "CMAKE_PREFIX_PATH": str(prefix),
    }
    done = subprocess.run(command, shell=True, env=environment, capture_output=True, text=True)
    assert done.returncode in (status if isinstance(status, tuple) else (status,)), done
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    subprocess.run(["cmake", "--install", BUILD, "--prefix", folder / "first"], check=True)
    return (folder / "first").rename(folder / "moved")


def test_the_readmes_plugin_builds_with_its_command_and_finds_the_fault(prefix):
    shutil.copy(SOURCE / "examples" / "closed_form_eigen.cpp", "my.cpp")
    (command,) = re.findall(r"^c\+\+ .*", (SOURCE / "README.md").read_text(), re.MULTILINE)
    shell(command, prefix)
    hunt = "worstcase hunt closed-form-eigen --plugin ./my.so --evals 1e5 --out -"
    if "3.4.0" not in shell("pkg-config --modversion eigen3", prefix):
        shell(hunt, prefix, (0, 1))
        return
    assert json.loads(shell(hunt, prefix, 1))["worst"]["value"] > 1e-12


OWN_LAPACK = """
void dlarfgp_(const int* n, double* alpha, double* x, const int* step, double* tau) { *tau = 0; }
#define ABSENT(name) void name(void) { __builtin_trap(); }
ABSENT(dgetrf_) ABSENT(dgetri_) ABSENT(dgemm_) ABSENT(cblas_dgemm) ABSENT(LAPACKE_dgetrf_work)
"""

REFLECTOR = """
#include <worstcase/objectives.hpp>
#include <worstcase/plugin.hpp>
extern "C" void dlarfgp_(const int*, double*, double*, const int*, double*);
WORSTCASE_TARGET(target, "reflector") {
  const auto a = target.matrix("A", 4, 4).start("hilbert");
  target.objective("tau", [=](const worstcase::Point& point) {
    const int n = 2, step = 1;
    double alpha = 3, x = 4, tau = 0;
    dlarfgp_(&n, &alpha, &x, &step, &tau);
    point.record("condition", worstcase::true_condition_1(point[a]));
    return tau;
  });
}
"""


def test_a_lapack_that_is_named_after_pkg_configs_flags_runs_and_the_measures_avoid_it(prefix):
    pathlib.Path("own.c").write_text(OWN_LAPACK)
    pathlib.Path("my.cpp").write_text(REFLECTOR)
    shell("cc -shared -fPIC own.c -Wl,-soname,liblapack.so.3 -o liblapack.so.3", prefix)
    os.symlink("liblapack.so.3", "liblapack.so")
    flags = "$(pkg-config --cflags --libs worstcase) -L. -llapack"
    shell(f"c++ -std=c++20 -shared -fPIC my.cpp {flags} -o my.so", prefix)
    command = "LD_LIBRARY_PATH=. worstcase eval reflector --plugin my.so --out -"
    worst = json.loads(shell(command, prefix))["worst"]
    assert worst["value"] == 0
    assert worst["outputs"]["condition"] == pytest.approx(28375)


def test_the_library_example_builds_with_the_cmake_package_and_runs(prefix):
    shutil.copy(SOURCE / "examples" / "library" / "hunt_from_cpp.cpp", "main.cpp")
    pathlib.Path("CMakeLists.txt").write_text(
        """cmake_minimum_required(VERSION 3.24)
        project(mine CXX)
        find_package(worstcase REQUIRED)
        add_executable(mine main.cpp)
        target_link_libraries(mine PRIVATE worstcase::harness worstcase::targets)
        """
    )
    shell("cmake -S . -B build && cmake --build build", prefix)
    assert "growth 16" in shell("build/mine", prefix)


def test_installed_headers_include_only_installed_headers_and_eigen(prefix):
    for header in (prefix / "include").rglob("*.h*"):
        for name in re.findall(r'#include [<"](.*/.*)[>"]', header.read_text()):
            known = name.startswith(("Eigen/", "gtest/")) or (prefix / "include" / name).exists()
            assert known, f"{header.name} includes {name}"
