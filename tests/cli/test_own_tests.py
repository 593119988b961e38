"""A user's project with the GoogleTest assertion, an exported finding and a suite under CTest."""

import os
import re
import subprocess

from conftest import BUILD, SOURCE, run, unsanitized

pytestmark = unsanitized
NAIVE = {**os.environ, "NAIVE": "1"}


def call(*command, status=0, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout


def test_a_users_tests_pass_on_sound_code_and_fail_with_the_input_on_broken_code():
    package = f"-Dworstcase_DIR={BUILD}/lib/cmake/worstcase"
    configure = ["cmake", "-S", SOURCE / "tests" / "consumer", "-B", ".", package]
    call(*configure)
    call("cmake", "--build", ".", "--target", "root")
    call("ctest", "--no-tests=error", "-L", "worstcase")
    assert "regressed" in call("ctest", "-R", "replay", "--output-on-failure", status=8, env=NAIVE)

    hunt = ["hunt", "root", "--plugin", "./root.so", "--fail-above", 1e-14, "--evals", 1000]
    run(*hunt, "--out", "r.json", status=1, env=NAIVE)
    run("export", "r.json", "--format", "gtest", "--out", "exported_test.cpp")
    os.remove("r.json")
    call(*configure)
    call("cmake", "--build", ".", "--target", "own_tests")
    sound = call("./own_tests")
    assert "4 tests" in sound and sound.count("accuracy was NOT checked") == 1
    broken = call("./own_tests", status=1, env=NAIVE)
    assert "2 FAILED TESTS" in broken

    (replay,) = re.findall(r"^Replay: (.*)$", broken, re.MULTILINE)
    exact = re.search(r"Exactly:\n(.*)", broken)[1]
    again = call("sh", "-c", replay, status=1, env=NAIVE)
    assert exact in again and "20,000 evaluations" not in again
    call("sh", "-c", replay)
