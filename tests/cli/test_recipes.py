"""The manual's recipes, run as written on a green night, a red night and a failed build."""

import os
import pathlib
import re
import subprocess

import pytest
import yaml
from conftest import PROGRAM, SOURCE, strict_json

NIGHTS = pytest.mark.parametrize("night", ["green", "red", "unbuilt"])
FILES = {
    # The build makes the routine from its source, or fails.
    "Makefile": "all:\n\t@test -s source || { echo the build broke; false; }\n\t@cp source built\n",
    "build.sh": "#!/bin/sh\nmake -s\n",
    "source": "1\n",
    ".gitignore": "built\nout*\n",
    "hunts/nightly.toml": "[[hunt]]\nname = 'h'\ninput = ['x=1']\nevals = 20\nfail_above = 2\n"
    "exec = 'read v <../built; while read x; do echo $v; done'\n",
}
MOCKS = {
    # Runs a job, or each job of an array, at once.
    "sbatch": """#!/bin/sh
last=1
for word; do case $word in --array=1-*) last=${word#*-*-*-} ;; esac; done
for task in $(seq "$last"); do
  SLURM_ARRAY_TASK_ID=$task sh -c "$word" >>"$HOME/slurm.out" 2>&1
  echo $? >"$HOME/status"
done
echo 1234
""",
    # Stands the routine in for the user's plugin, with a short budget.
    "mpirun": """#!/bin/bash
words="$*"
words=${words/--time 11h/--evals 20}
${words/my-lu --plugin .\\/my.so/} --exec 'read v <built; while read x; do echo $v; done' \\
  --input x=1 --fail-above 2 --jobs 1
""",
}


def blocks(page, heading):
    text = (SOURCE / "docs" / page).read_text().split(f"# {heading}\n")[1]
    return re.findall(r"^```\w+\n(.*?)^```", text.split("\n##")[0], re.MULTILINE | re.DOTALL)


def shell(script, *options):
    return subprocess.run(["sh", *options, "-c", script], capture_output=True, text=True)


@pytest.fixture(autouse=True)
def project(scratch_folder, tmp_path, monkeypatch):
    """A clone in ~/mylib, and another in ~/work from which changes are pushed."""
    for folder, files in ("work", FILES), ("bin", MOCKS):
        for name, text in files.items():
            file = tmp_path / folder / name
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text)
            file.chmod(0o755)
    (tmp_path / ".gitconfig").write_text("[user]\nname = A\nemail = a@example.org\n")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("PATH", f"{tmp_path}/bin:{PROGRAM.parent}:{os.environ['PATH']}")
    shell(
        "git init --bare -b main origin; cd work; git init -b main; git add .; git commit -m First;"
        "git remote add origin ../origin; git push -u origin main; git clone ../origin ../mylib",
        "-e",
    ).check_returncode()
    monkeypatch.chdir("mylib")


def push(night):
    source = {"green": "1.0", "red": "3", "unbuilt": ""}[night]
    change = f"cd ../work; git pull; printf '{source}' >source; git commit -am Change; git push"
    shell(change, "-e").check_returncode()


@NIGHTS
def test_cron_mails_what_went_wrong_tonight_and_nothing_else(night):
    (line,) = blocks("suites.md", "cron")
    command = line.split(maxsplit=5)[5]
    assert "%" not in command  # cron takes it for the end of the line.
    first = shell(command)
    assert first.stdout + first.stderr == ""
    push(night)
    done = shell(command)
    mail = done.stdout + done.stderr
    assert "Green" not in mail and (mail == "") == (night == "green")
    assert {"green": "", "red": "Red", "unbuilt": "the build broke"}[night] in mail


def run_workflow(event, monkeypatch):
    """The statuses of the shell steps that run, and the job's summary."""
    (text,) = blocks("suites.md", "GitHub Actions")
    shell("git pull -q; git clean -fdx", "-e").check_returncode()  # As actions/checkout does.
    summary = pathlib.Path("../step-summary").resolve()
    summary.write_text("")
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", str(summary))

    def value(expression):
        for theirs, ours in ("&&", "and"), ("||", "or"), ("github.event_name", repr(event)):
            expression = expression.replace(theirs, ours)
        return eval(expression, {"always": lambda: True})

    statuses = []
    for step in yaml.safe_load(text)["jobs"]["hunts"]["steps"]:
        if "run" in step and (value(step["if"]) if "if" in step else not any(statuses)):
            script = re.sub(r"\$\{\{(.*?)\}\}", lambda found: value(found[1]), step["run"])
            statuses.append(shell(script, "-e").returncode)
    return statuses, summary.read_text()


@NIGHTS
def test_the_workflow_fails_in_the_one_step_to_blame_and_keeps_the_corpus(night, monkeypatch):
    assert not any(run_workflow("schedule", monkeypatch)[0])
    assert not any(run_workflow("pull_request", monkeypatch)[0])
    push(night)
    for event in "pull_request", "schedule":
        statuses, summary = run_workflow(event, monkeypatch)
        assert sum(map(bool, statuses)) == (night != "green")
        assert {"green": "Green", "red": "Red", "unbuilt": "did not run"}[night] in summary
    assert shell("git status --short --branch").stdout == "## main...origin/main\n"


@NIGHTS
def test_the_slurm_job_ends_as_its_hunt_or_its_build_did(night):
    script = blocks("long-runs.md", "Slurm")[0]
    assert shell(script).returncode == 0
    push(night)
    done = shell("git pull -q\n" + script)
    assert done.returncode == {"green": 0, "red": 1, "unbuilt": 2}[night], done.stderr
    assert (strict_json(pathlib.Path("lu.json").read_text())["findings"] != []) == (night == "red")


@NIGHTS
def test_the_slurm_array_merges_tonights_shards_alone(night):
    script = blocks("long-runs.md", "Slurm")[1]
    status, log = pathlib.Path("../status"), pathlib.Path("../slurm.out")
    assert (shell(script).returncode, status.read_text()) == (0, "0\n")
    log.write_text("")
    push(night)
    submitted = shell("git pull -q\n" + script).returncode == 0
    if night == "unbuilt":
        assert (submitted, log.read_text()) == (False, "")
    else:
        assert (submitted, status.read_text()) == (True, "1\n" if night == "red" else "0\n")
        assert len(list(pathlib.Path().glob("out*/summary.json"))) == 2
