"""Importing galois is no part of a node's time."""

import subprocess
import sys

import pytest

SET_UP = """
import sys
import robustpir as rp

opened = rp.Client._open_layer

def watched(client, table):
    print("galois" in sys.modules)
    opened(client, table)

rp.Client._open_layer = watched
scheme = rp.example(2)
store = scheme.encode([b"one", b"two"])
"""


@pytest.mark.parametrize(
    "use",
    [
        "rp.Client(scheme, store.catalogue, 1).next_request()",
        "store.__class__ = type('Mine', (rp.Store,), {}); scheme.retrieve(store, 1)",
    ],
)
def test_galois_is_imported_before_the_clock_starts(use):
    done = subprocess.run([sys.executable, "-c", SET_UP + use], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["True"]
