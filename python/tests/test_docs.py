"""Every example of the manual runs, and prints what the manual says.

A `console` block has the output of each command, with `...` for any text. An indented command that prints something
has a comment: `prints` is followed by all words of its stdout, and `says` by a part of its stdout or stderr.
"""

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
NOT_RUN = re.compile(r"cargo |pip |maturin |pytest|sbatch|\.ci/run|benches/|\[OPTIONS\]|\w\|\w|^domset man$")


def commands(text):
    text = re.sub(r"```.*?```", "", text, flags=re.DOTALL).replace("\\\n", " ")
    blocks = re.findall(r"(?<=\n\n)(?: {4}.*\n)+", text)
    lines = (line.strip() for block in blocks if re.search(r"domset|^ +cd ", block) for line in block.splitlines())
    return [line for line in lines if not NOT_RUN.search(line)]


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    return tmp_path


def outputs(lines, folder):
    """The stdout and the stderr of each, from one shell."""
    environment = os.environ | {"PATH": f"{SCRIPTS}:{os.environ['PATH']}", "HOME": str(folder)}
    # The runs are shortened.
    script = "".join(f"{{ {re.sub(r'-t [0-9]+', '-t 0.5', line)}\n}} >~/{n}.out 2>~/{n}.err\n" for n, line in enumerate(lines))
    ended = subprocess.run(["bash", "-eo", "pipefail", "-c", script], cwd=folder, env=environment,
                           stdin=subprocess.DEVNULL, timeout=600, check=False)
    found = [[path.with_suffix(end).read_text() for end in (".out", ".err")]
             for path in (folder / f"{n}.out" for n in range(len(lines))) if path.exists()]
    assert ended.returncode == 0, (lines[len(found) - 1], found[-1])
    return found


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page.read_text())], ids=lambda page: page.name)
def test_the_commands_of_a_page_print_what_their_comments_say(page, folder):
    lines = commands(page.read_text())
    for line, (out, err) in zip(lines, outputs(lines, folder), strict=True):
        claim = re.search(r"# (prints|says) (.*)", line)
        if claim is None:
            assert out == "", line
        elif claim[1] == "prints":
            assert out.split() == claim[2].split(), line
        else:
            assert claim[2] in out + err, line


def test_the_tutorial_prints_what_it_shows(folder):
    blocks = "".join(re.findall(r"```console\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text(), re.DOTALL))
    steps = [step.split("\n", 1) for step in re.split(r"^\$ ", blocks, flags=re.MULTILINE)[1:]]
    assert len(steps) > 20
    for (line, shown), (out, err) in zip(steps, outputs([line for line, _ in steps], folder), strict=True):
        assert doctest.OutputChecker().check_output(shown, err + out, doctest.ELLIPSIS), f"{line}\n{err}{out}"


def test_every_link_between_pages_leads_somewhere():
    for page in [*PAGES, ROOT / "docs" / "figures.md", ROOT / "CONTRIBUTING.md"]:
        for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
            text = (page.parent / path if path else page).read_text()
            titles = [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in re.findall(r"^#+ (.*)", text, re.MULTILINE)]
            assert not anchor or anchor in titles, (page.name, path, anchor)


@pytest.mark.parametrize("page", [page for page in PAGES if "```python" in page.read_text()], ids=lambda page: page.name)
def test_the_python_of_a_page_runs_and_prints_what_its_comments_say(page, folder):
    for block in re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL):
        (folder / "example.py").write_text(block)
        printed = subprocess.check_output([sys.executable, "example.py"], cwd=folder, text=True, timeout=600).splitlines()
        assert all(line in printed for line in re.findall(r"print\(.*\) +# (.*)", block)), printed


def test_the_docstrings_are_true():
    results = [doctest.testmod(module) for module in (domset, sys.modules[domset.Problem.__module__])]
    assert all(result.attempted and not result.failed for result in results)
