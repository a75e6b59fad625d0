import signal
import sysconfig
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[2]
SCRIPTS = Path(sysconfig.get_path("scripts"))


@pytest.fixture(scope="session", autouse=True)
def attend_to_ctrl_c():
    """A job that a shell has put in the background would ignore it, and so would its children."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def hard():
    """No run proves its optimum."""
    return nx.gnm_random_graph(3000, 12000, seed=1)
