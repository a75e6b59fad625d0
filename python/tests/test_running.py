"""Limits, progress, signals, memory, executors, and the command."""

import os
import signal
import subprocess
import sys
import threading
import time
import traceback
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from multiprocessing import get_context
from pathlib import Path

import networkx as nx
import pytest
from conftest import ROOT, SCRIPTS
from distributed import Client, LocalCluster

import domset

HANG_GUARD = 120


def is_searching():
    """Whether a search has its thread. The caller then waits for that, and attends to signals."""
    for thread in Path("/proc/self/task").iterdir():
        with suppress(OSError):
            if "domset-search" in (thread / "comm").read_text():
                return True
    return False


def test_a_seed_and_a_work_limit_repeat_and_a_start_is_kept(hard):
    first, again = (domset.dominating_set(hard, work_limit=10**8, seed=3, threads=2) for _ in range(2))
    assert first.chosen == again.chosen and first.stop_reason == "work_limit" and first.bound < first.cost
    assert domset.dominating_set(hard, work_limit=0, start=first).cost <= first.cost
    with pytest.raises(domset.NoProofError) as caught:
        domset.dominating_set(hard, work_limit=10**6, exact=True)
    assert nx.is_dominating_set(hard, caught.value.result.chosen)


def test_progress_is_printed_or_given_and_an_exception_keeps_the_answer(hard, capsys):
    seen = []
    result = domset.dominating_set(hard, work_limit=10**8, progress=seen.append)
    assert len(seen) > 3 and seen == result.trace and seen[-1].cost == result.cost
    domset.dominating_set(hard, work_limit=10**7, progress=True)
    assert "greedy" in capsys.readouterr().err
    with pytest.raises(ZeroDivisionError) as caught:
        domset.dominating_set(hard, time_limit=HANG_GUARD, progress=lambda _: 1 / 0)
    assert nx.is_dominating_set(hard, caught.value.result.chosen) and caught.value.result.stop_reason == "signal"


def test_another_thread_runs_meanwhile_and_its_ctrl_c_ends_every_search(hard):
    def is_waiting(name):
        """Whether the main thread is within this function."""
        frame = sys._current_frames()[threading.main_thread().ident]
        return name in (own.f_code.co_name for own, _ in traceback.walk_stack(frame))

    def interrupt(is_under_way):
        while not is_under_way():
            time.sleep(0.001)
        os.kill(os.getpid(), signal.SIGINT)

    def interrupted(search, is_under_way=is_searching, **options):
        while is_searching():
            time.sleep(0.001)
        threading.Thread(target=interrupt, args=[is_under_way], daemon=True).start()
        return search(time_limit=HANG_GUARD, **options)

    problem = domset.Problem.dominating_set(hard)
    result = interrupted(problem.solve)
    assert result.stop_reason == "signal" and nx.is_dominating_set(hard, result.chosen)
    assert "unknown" in interrupted(problem.classify).values()
    assert interrupted(problem.curve).points and not interrupted(problem.enumerate).complete
    with ThreadPoolExecutor(1) as executor:
        result = interrupted(problem.solve, lambda: is_waiting("gather"), executor=executor, rounds=100)
    assert result.stop_reason == "signal" and nx.is_dominating_set(hard, result.chosen)


@pytest.mark.parametrize("call", ["domset.cover_places(points, 0.005)", "domset.cover_places(path, 0.005)"])
def test_ctrl_c_does_not_wait_for_a_graph_that_is_being_built(call, tmp_path):
    script = f"""
import glob, os, signal, sys, threading, time, numpy as np, domset
points, path = np.random.default_rng(0).random((300_000, 2)), sys.argv[1]
np.savetxt(path, points, delimiter=",", header="x,y", comments="")
is_building = lambda: any("domset-build" in open(name).read() for name in glob.glob("/proc/self/task/*/comm"))
def interrupt():
    while not is_building():
        time.sleep(0.001)
    os.kill(os.getpid(), signal.SIGINT)
    threading.Event().wait()  # A thread that ends would vanish from under is_building.
threading.Thread(target=interrupt, daemon=True).start()
try:
    {call}
except KeyboardInterrupt:
    print(is_building())
"""
    command = [sys.executable, "-c", script, tmp_path / "places.csv"]
    assert subprocess.check_output(command, text=True, timeout=HANG_GUARD) == "True\n"


def test_too_little_memory_is_an_exception():
    script = """
import resource, numpy as np, domset
points = np.random.default_rng(0).random((300_000, 2))
domset.cover_places(points[:10], 1)
resource.setrlimit(resource.RLIMIT_AS, (int(open("/proc/self/statm").read().split()[0]) * 4096 + 2**29, -1))
for radius in 0.007, 0.014:
    try:
        domset.cover_places(points, radius, time_limit=5)
    except MemoryError:
        print("refused")
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True, timeout=HANG_GUARD).split() == ["refused"] * 2


@pytest.mark.parametrize("question", [{}, {"budget": 200}, {"cover": "90%"}])
def test_rounds_go_on_from_the_first_answer_and_repeat(hard, question):
    with ThreadPoolExecutor(2) as executor:
        first, again = (domset.dominating_set(hard, executor=executor, work_limit=4 * 10**8, **question) for _ in range(2))
    start, sign = first.trace[0], -1 if "budget" in question else 1
    assert first.problem.verify(first.chosen) and [own.stage for own in first.trace][-1] == "round 4"
    assert (first.cost, -first.covered) <= (start.cost, -(start.covered or first.covered))
    assert question or first.cost < start.cost
    assert sign * first.bound >= sign * start.bound and first.chosen == again.chosen


def test_a_broken_pool_loses_nothing_but_its_round(hard):
    def kill(progress):
        if progress.stage == "round 1":
            os.kill(next(iter(executor._processes)), signal.SIGKILL)

    with ProcessPoolExecutor(2, get_context("spawn")) as executor, pytest.warns(UserWarning):
        result = domset.dominating_set(hard, executor=executor, work_limit=10**9, progress=kill)
    assert nx.is_dominating_set(hard, result.chosen) and result.cost <= result.trace[1].cost < result.trace[0].cost


@pytest.mark.filterwarnings("ignore:a worker has lost")
def test_a_dask_cluster_outlasts_the_death_of_a_worker(hard):
    def kill(progress):
        if progress.stage == "round 1":
            os.kill(victim, signal.SIGKILL)

    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        victim, _ = client.run(os.getpid).values()
        result = domset.dominating_set(hard, executor=client.get_executor(), work_limit=2 * 10**9, progress=kill)
        assert victim not in client.run(os.getpid, on_error="ignore").values()
    assert nx.is_dominating_set(hard, result.chosen) and result.trace[-1].stage == "round 4"
    assert result.cost <= result.trace[1].cost < result.trace[0].cost


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_the_command_answers_a_signal(number):
    graph, command = ROOT / "instances/small-world-3000.gr", SCRIPTS / "domset"
    with subprocess.Popen([command, graph, "-v", "-t", "1000"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stderr.readline()
        child.send_signal(number)
        answer, _ = child.communicate(timeout=HANG_GUARD)
    assert child.returncode == 0
    assert subprocess.check_output([command, "verify", graph, "-"], input=answer).startswith(b"valid")
    assert subprocess.run([command], input=b"p ds 1 1\n1 2\n", capture_output=True, check=False).returncode == 2
