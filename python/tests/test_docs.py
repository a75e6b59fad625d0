"""Every example of the manual runs: indented commands in a shell, and blocks of Python."""

import doctest
import os
import re
import shutil
import subprocess
import sys

import pytest
from conftest import ROOT, SCRIPTS

import domset

# Figures has the commands of measurements, which need other people's instances and solvers.
PAGES = [ROOT / "README.md", *(page for page in sorted((ROOT / "docs").glob("*.md")) if page.name != "figures.md")]
# Lines that install or build, that need a cluster, or that only show a form.
NOT_RUN = re.compile(r"cargo |pip |pytest|sbatch|\.ci/run|benches/|\[OPTIONS\]|\w\|\w|^domset man$")


def commands(text):
    text = re.sub(r"```.*?```", "", text, flags=re.DOTALL).replace("\\\n", " ")
    blocks = re.findall(r"(?<=\n\n)(?: {4}.*\n)+", text)
    lines = (line.strip() for block in blocks if "domset" in block for line in block.splitlines())
    return [line for line in lines if not NOT_RUN.search(line)]


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    return tmp_path


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page.read_text())], ids=lambda page: page.name)
def test_the_commands_of_a_page_run(page, folder):
    environment = os.environ | {"PATH": f"{SCRIPTS}:{os.environ['PATH']}", "HOME": str(folder)}
    # The runs are shortened.
    script = re.sub(r"-t \d+", "-t 0.3", "\n".join(commands(page.read_text())))
    ended = subprocess.run(["bash", "-exo", "pipefail", "-c", script], cwd=folder, env=environment, text=True,
                           stdin=subprocess.DEVNULL, capture_output=True, timeout=600, check=False)
    assert ended.returncode == 0, ended.stderr[-2000:]


@pytest.mark.parametrize("page", [page for page in PAGES if "```python" in page.read_text()], ids=lambda page: page.name)
def test_the_python_of_a_page_runs_and_prints_what_its_comments_say(page, folder):
    for block in re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL):
        (folder / "example.py").write_text(block)
        printed = subprocess.check_output([sys.executable, "example.py"], cwd=folder, text=True, timeout=600).splitlines()
        assert all(line in printed for line in re.findall(r"print\(.*\) +# (.*)", block)), printed


def test_the_docstrings_are_true():
    results = [doctest.testmod(module) for module in (domset, sys.modules[domset.Problem.__module__])]
    assert all(result.attempted and not result.failed for result in results)
