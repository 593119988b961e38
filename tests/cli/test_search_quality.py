"""The search-quality benchmark runs, and `profile` reads what it writes."""

import subprocess
import sys

from conftest import PROGRAM, SOURCE, run_json


def test_the_benchmark_writes_a_table_that_profile_draws():
    script = SOURCE / "benchmarks" / "search_quality.py"
    options = ["--only", "qr-rank", "--evals", "2000", "--seeds", "1", "--out", "quality"]
    subprocess.run([sys.executable, "-B", script, PROGRAM, *options], check=True)
    profile = run_json("profile", "quality/2000.csv", "--no-transform")
    assert profile["algorithms"][:3] == ["auto", "random", "mds,ad"]
    assert len(profile["ratios"]) == 2
    assert all(row[0] < row[1] for row in profile["ratios"])
