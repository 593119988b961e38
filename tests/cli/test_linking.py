"""A plugin runs the libraries that it was linked to, and the report names them."""

import os
import pathlib
import subprocess

import pytest
from c_targets import c_plugin, library
from conftest import PROGRAM, refusal, run, run_json, unsanitized

pytestmark = unsanitized
EVAL = ("eval", "t", "--plugin", "./plugin.so", "--start", "[0 0]")
REFERENCE = next(pathlib.Path("/usr/lib").glob("*/lapack/liblapack.so.3"), None)


def value_and_files(*more, **variables):
    report = run_json(*EVAL, *more, env={**os.environ, **variables})
    files = [text for name, text in report["environment"].items() if name.startswith("file ")]
    return report["worst"]["value"], [text.split("  ", 1)[1] for text in files]


@pytest.mark.parametrize("route", ["runpath", "rpath", "origin", "variable", "path"])
@pytest.mark.parametrize(
    "function, soname",
    [
        ("dlarfgp_", "libmine.so"),
        ("dlarfgp_", "liblapack.so.3"),
        ("dgemm_", "libopenblas.so.0"),
        ("exp", "libmine.so"),
        ("ldexp", "libmine.so"),
        ("exp", "libm.so.6"),
        ("crc32", "libmine.so"),
        ("crc32", "libz.so.1"),
        ("mpfr_add", "libmpfr.so.6"),
    ],
)
def test_the_users_function_runs_and_not_the_programs(function, soname, route):
    if route == "variable" and soname in ("libm.so.6", "libz.so.1", "libmpfr.so.6"):
        pytest.skip("no program that needs this library starts beside so small a part of it")
    named = [] if route == "path" else [f"-Wl,-soname,{soname}"]
    own = library(f"my libs/{soname}", f"double {function}(double x) {{ return 42; }}", *named)
    flags = {
        "runpath": [f"-Wl,-rpath,{own.parent}"],
        "rpath": [f"-Wl,--disable-new-dtags,-rpath,{own.parent}"],
        "origin": ["-Wl,-rpath,$ORIGIN/my libs"],
    }.get(route, [])
    c_plugin(f"double own(double) __asm__(\"{function}\");", "return own(x);", own, *flags)
    variables = {"LD_LIBRARY_PATH": "my libs"} if route == "variable" else {}
    value, files = value_and_files(**variables)
    assert value == 42 and str(own) in files


def test_a_library_behind_another_binds_to_the_users_too():
    rpath = f"-Wl,-rpath,{os.getcwd()}"
    library("libinner.so", "double exp(double x) { return 42; }")
    outer = "double exp(double); double f(double x) { return exp(x); }"
    library("libouter.so", outer, "-L.", "-linner", rpath)
    c_plugin("double f(double);", "return f(x);", "-L.", "-louter", rpath)
    assert value_and_files()[0] == 42


@pytest.mark.parametrize("own_zlib", [False, True])
def test_a_preloaded_library_comes_first(own_zlib):
    flags = [library("libz.so.1", "int crc32;"), "-Wl,--no-as-needed"][::-1] if own_zlib else []
    c_plugin("", "return erf(x);", "-lm", *flags)
    preloaded = library("libfirst.so", "double erf(double x) { return 42; }")
    value, files = value_and_files(LD_PRELOAD=str(preloaded))
    assert value == 42 and str(preloaded) in files


def test_two_plugins_each_get_their_own_library_of_one_name():
    for name, answer in [("other", 7), ("plugin", 42)]:
        own = library(f"{name}/libf.so", f"double f(void) {{ return {answer}; }}")
        flags = [f"-L{name}", "-lf", f"-Wl,-rpath,{own.parent}"]
        c_plugin("double f(void);", "return f();", *flags, output=f"{name}.so")
    other = pathlib.Path("other.so")
    other.write_bytes(other.read_bytes().replace(b"\0t\0", b"\0u\0"))
    report = run_json("eval", "t", "--plugin", other, "--plugin", "plugin.so")
    assert report["worst"]["value"] == 42
    assert "other/libf.so" not in str(report["environment"])


@pytest.mark.parametrize(
    "body, kind, words",
    [
        ('printf("last words"); abort();', "crash", "last words"),
        ("exit(7);", "exit", "status 7"),
    ],
)
def test_a_plugin_with_its_own_maths_library_fails_as_any_other(body, kind, words):
    own = library("libmine.so", "double exp(double x) { return 42; }")
    headers = "#include <stdio.h>\n#include <stdlib.h>"
    c_plugin(headers, f"if (exp(x) == 42) {{ {body} }} return 0;", own)
    (finding,) = run_json(*EVAL, status=1)["findings"]
    assert finding["kind"] == kind and words in finding["message"]


@pytest.mark.skipif(REFERENCE is None, reason="needs the reference LAPACK")
def test_the_reference_lapack_runs_where_openblas_is_the_systems():
    blas = REFERENCE.parent.parent / "blas"
    body = """Dl_info where; dladdr(dlamch_, &where);
              return strstr(where.dli_fname, "/lapack/") ? dlamch_("B") : 0;"""
    declarations = "#include <dlfcn.h>\n#include <string.h>\ndouble dlamch_(const char*);"
    rpath = f"-Wl,--disable-new-dtags,-rpath,{REFERENCE.parent}:{blas}"
    c_plugin(declarations, body, "-D_GNU_SOURCE", REFERENCE, rpath)
    value, files = value_and_files()
    assert value == 2 and str(REFERENCE.resolve()) in files
    assert not [file for file in files if "openblas" in file]
    assert str(REFERENCE.resolve()) in run(*EVAL).stdout


def test_a_plugin_that_links_no_lapack_gets_the_systems_and_says_so():
    own = library("libmine.so", "double dlapy2_(double* x, double* y) { return 40; }")
    declarations = "double dlamch_(const char*), dlapy2_(const double*, const double*);"
    c_plugin(declarations, 'return dlapy2_(&x, &y) + dlamch_("B") * cos(x);', own)
    report = run_json(*EVAL)
    assert report["worst"]["value"] == 42
    assert "linked to no library that defines dlamch_" in report["warnings"][0]


def test_what_no_library_defines_is_named():
    c_plugin("double absent(void);", "return absent();")
    assert "undefined symbol: absent" in refusal(*EVAL)
    c_plugin("double f(void);", "return f();", library("libf.so", "int f;", "-Wl,-soname,libf.so"))
    assert "libf.so" in refusal(*EVAL) and "rpath" in refusal(*EVAL)


def test_the_hashes_are_those_of_the_files_even_of_one_that_is_opened_late():
    late = library("liblate.so", "double f(void) { return 42; }")
    body = f'return ((double (*)(void))dlsym(dlopen("{late}", RTLD_NOW), "f"))();'
    c_plugin("#include <dlfcn.h>", body)
    environment = run_json(*EVAL)["environment"]
    lines = [text for name, text in environment.items() if name.startswith("file ")]
    assert environment["file liblate.so"].endswith(str(late))
    subprocess.run(["xxh64sum", "-c"], input="\n".join(lines) + "\n", text=True, check=True)


def test_a_replay_names_the_library_that_has_changed():
    c_plugin("double f(void);", "return f();", library("libf.so", "double f(void) { return 1; }"))
    run(*EVAL, "--out", "report.json")
    library("libf.so", "double f(void) { return 2; }")
    replay = run("replay", "report.json", "--plugin", "plugin.so", status=1)
    assert "libf.so changed" in replay.stdout


@pytest.mark.parametrize("words", ["--version", "hunt ge-growth --evals 1000 --jobs 1"])
def test_the_program_starts_no_blas_and_so_runs_in_little_memory(words):
    command = f"ulimit -v 150000; LD_DEBUG=files {PROGRAM} {words}"
    done = subprocess.run(["sh", "-c", command], capture_output=True, text=True, timeout=120)
    started = [line for line in done.stderr.splitlines() if "calling init" in line]
    assert done.returncode == 0 and "libmpfr" in str(started) and "blas" not in str(started)
