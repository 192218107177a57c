import gc
import os
import sys
from pathlib import Path

import galois
import pytest
from hypothesis import HealthCheck, settings

import robustpir as rp

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

TESTS = Path(__file__).parent
# --quick leaves these out. A whole run begins with them, in this order.
SLOW_FOLDERS = [TESTS / name for name in ("notebooks", "browser", "cluster", "site", "widgets")]


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="test only the library, and leave out what is marked slow")


def pytest_configure():
    """The workers inherit this environment, as does every kernel and subprocess."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of them would compile the whole source again
    sys.dont_write_bytecode = False
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the cores are taken, and its idle threads would spin
    gc.set_threshold(50_000)  # at the usual 700, a fifth of the time goes to searching live objects for garbage


def pytest_ignore_collect(collection_path, config):
    return True if config.getoption("quick") and collection_path in SLOW_FOLDERS else None


def pytest_collection_modifyitems(config, items):
    """Workers take whole files, in this order. With the long ones first, neither is left to finish alone."""
    slow = {item for item in items if item.get_closest_marker("slow")}
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=list(slow))
        items[:] = [item for item in items if item not in slow]
    first = [*SLOW_FOLDERS, *sorted({item.path for item in slow})]
    places = {path: place for place, path in enumerate(first)}
    items.sort(key=lambda item: places.get(item.path.parent, places.get(item.path, len(first))))


def pytest_collection_finish():
    """The modules and the tests stay to the end, so the garbage collector need not visit them again."""
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def galois_without_compiling():
    """As an oracle, galois only sees small arrays, and compiling for each field would take longer than the tests."""
    for order in (2, 3, 5, 7, 11, 13, 251, 257):
        galois.GF(order, compile="python-calculate")


@pytest.fixture
def scheme():
    return rp.example(2)


@pytest.fixture
def store(scheme):
    return scheme.encode([b"first", b"second", b"third"])
