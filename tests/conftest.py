import galois
import pytest
from hypothesis import HealthCheck, settings

import robustpir as rp

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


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
