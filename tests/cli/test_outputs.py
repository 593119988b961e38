"""Where a result may be sent, and what its text may hold."""

import json
import os
import pathlib
import re
import subprocess
import xml.etree.ElementTree as ElementTree

import pytest
from conftest import PROGRAM, refusal, run, strict_json, unshared

HUNT = PROGRAM, "hunt", "ge-growth", "--set", "n=3", "--evals", "200", "--jobs", "1"
REPORT = "worstcase-report/1"


def shell(script, status=0):
    """Runs a script in which "$@" is a hunt."""
    done = subprocess.run(["sh", "-c", script, "sh", *HUNT], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done


def schema_of(file):
    return strict_json(pathlib.Path(file).read_text())["schema"]


@pytest.mark.parametrize(
    "options",
    [
        "/dev/stdout >>log",
        "/dev/stderr 2>>log",
        "/dev/fd/5 5>>log",
        "/proc/self/fd/1 >>log",
        "/proc/thread-self/fd/5 5>>log",
        "/proc/$$/fd/6 6>&-",
        "link >>log",
        "log >>log",
    ],
)
def test_a_report_sent_to_an_open_log_is_added_to_it(options):
    pathlib.Path("log").write_text("before\n")
    os.symlink("/dev/stdout", "link")
    shell(f'exec 6>>log; ("$@" --out {options}) && echo after >&6')
    text = pathlib.Path("log").read_text()
    assert text.startswith("before\n{") and text.endswith("\nafter\n")
    assert json.JSONDecoder().raw_decode(text, len("before\n"))[0]["schema"] == REPORT
    assert sorted(os.listdir()) == ["link", "log"]


def test_a_descriptor_is_written_at_its_position():
    shell('{ echo before; "$@" --out /dev/fd/3 3>&1 >/dev/null; echo after; } >log')
    before, *report, after = pathlib.Path("log").read_text().splitlines()
    assert (before, strict_json("".join(report))["schema"], after) == ("before", REPORT, "after")


@pytest.mark.parametrize("options", ["/dev/fd/9 9>&-", "/dev/stdin <kept", "loop"])
def test_what_cannot_be_written_is_refused_before_the_search(options):
    pathlib.Path("kept").write_text("kept")
    os.symlink("loop", "loop")
    assert shell(f'"$@" --out {options}', status=3).stdout == ""
    assert pathlib.Path("kept").read_text() == "kept"


def test_dangling_links_stay_and_what_they_name_is_made():
    os.mkdir("a")
    os.symlink("a/second", "first")
    os.symlink("../new/r.json", "a/second")
    shell('"$@" --out first')
    assert all(map(os.path.islink, ["first", "a/second"]))
    assert schema_of("new/r.json") == REPORT


@pytest.mark.parametrize("folder", ["rw", "ro"])
def test_a_file_that_is_a_mount_point_gets_the_report(folder):
    pathlib.Path("host.json").write_text("old " * 100000)
    os.mkdir("in")
    pathlib.Path("in/r.json").touch()
    mounts = f"mount --bind -o {folder} in in && mount --bind host.json in/r.json"
    done = unshared(f'{mounts} && "$@" --out in/r.json', *HUNT)
    assert done.returncode == 0, done.stderr
    assert (schema_of("host.json"), os.listdir("in")) == (REPORT, ["r.json"])


def test_a_writable_file_in_a_folder_that_is_not_gets_the_report():
    os.mkdir("in")
    pathlib.Path("in/r.json").touch()
    os.chmod("in", 0o555)
    as_a_user = "setpriv --bounding-set=-dac_override" if os.geteuid() == 0 else ""
    shell(f'{as_a_user} "$@" --out in/r.json')
    os.chmod("in", 0o755)
    assert schema_of("in/r.json") == REPORT


def test_the_folder_is_synced_after_the_rename():
    pathlib.Path("spy.c").write_text(
        "#include <stdio.h>\n#include <fcntl.h>\n#include <sys/stat.h>\n"
        "int rename(const char* a, const char* b) {"
        '  fputs("rename ", stderr); return renameat(AT_FDCWD, a, AT_FDCWD, b); }\n'
        "int fsync(int number) { struct stat file; fstat(number, &file);"
        '  fprintf(stderr, "sync:%ld ", (long)file.st_ino); return 0; }\n'
    )
    subprocess.run(["cc", "-shared", "-fPIC", "spy.c", "-o", "spy.so"], check=True)
    spied = "ASAN_OPTIONS=verify_asan_link_order=0 LD_PRELOAD=./spy.so"
    calls = shell(f'{spied} "$@" --out new/r.json').stderr.split()
    assert calls[0] == f"sync:{os.stat('.').st_ino}"
    assert calls[-2:] == ["rename", f"sync:{os.stat('new').st_ino}"]


@pytest.mark.parametrize("spare", [".", "nowhere"])
def test_a_report_whose_place_is_lost_during_the_search_is_kept_elsewhere(spare):
    program = "mkdir -p r.json; while read x; do echo $x; done"
    hunt = "hunt", "--exec", program, "--input", "x=1", "--evals", 20, "--out", "r.json"
    told = run(*hunt, status=3, env={**os.environ, "TMPDIR": spare}).stderr
    saved = re.search(r"saved as (\S+)", told)
    kept = pathlib.Path(saved[1]).read_text() if spare == "." else told[told.index("{"):]
    assert json.JSONDecoder().raw_decode(kept)[0]["search"]["evaluations"] == 20


def test_any_bytes_that_a_target_prints_leave_every_file_well_formed():
    odd = [b"\xef\xbf\xbe", b"\xef\xbf\xbf", b"\xed\xa0\x80", b"\xe0\x80\x80", b"\xf0\x80\x80\x80"]
    odd += [b"\xf4\x90\x80\x80", b"\xc0\xaf", b"\xe2\x82", b"]]><a>&", "κ😀".encode()]
    every = bytes(byte for byte in range(256) if byte != 10)
    pathlib.Path("bytes").write_bytes(every + b" ".join(odd))
    pathlib.Path("s.toml").write_text(
        "[[hunt]]\nname = 'odd'\nexec = 'read x; cat bytes >&2; exit 9'\ninput = ['x=1']\nevals = 2"
    )
    run("suite", "s.toml", "--out", "out", status=1)
    for file in pathlib.Path("out").iterdir():
        text = file.read_bytes().decode()
        if file.suffix == ".json":
            strict_json(text)
        else:
            assert not re.search("[\0-\x08\x0b-\x1f\ufffe\uffff]", text), file
    failure = ElementTree.parse("out/junit.xml").find(".//failure")
    assert "]]><a>& κ😀" in failure.text


def test_names_that_differ_only_in_such_bytes_stay_apart_in_json():
    program = r"while read x; do printf '1 a\376=2 a\377=3\n'; done"
    run("eval", "--exec", program, "--input", "x=1", "--out", "r.json")
    outputs = strict_json(pathlib.Path("r.json").read_text())["worst"]["outputs"]
    assert outputs == {r"a\xfe": 2, r"a\xff": 3}
    run("show", "r.json")


@pytest.mark.parametrize(
    "line",
    [b'name = "caf\xe9"', b'name = "\xce\xba \xff"', b'exec = "caf\xe9"', b'set = {"\xe9" = 1}'],
)
def test_a_suite_file_with_bytes_that_are_not_utf8_is_refused_by_line(line):
    pathlib.Path("s.toml").write_bytes(b'[[hunt]]\ntarget = "ge-growth"\n' + line)
    assert re.search("line 3.*UTF-8", refusal("suite", "s.toml"))


def test_such_bytes_in_a_comment_leave_the_names_whole():
    hunt = '[[hunt]]\ntarget = "ge-growth"\nevals = 10\nname = "κ-größe"\n'
    pathlib.Path("s.toml").write_bytes(b"# caf\xe9\n" + hunt.encode())
    assert "κ-größe" in run("suite", "s.toml").stdout
