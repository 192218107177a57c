import gc
import os
import sys

import galois
import pytest
from hypothesis import HealthCheck, settings

import robustpir as rp

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_configure():
    """The tests start hundreds of Pythons, and each would compile the whole source again if none kept the result."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    sys.dont_write_bytecode = False
    gc.set_threshold(50_000)  # at the usual 700, a fifth of the time goes to searching live objects for garbage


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
