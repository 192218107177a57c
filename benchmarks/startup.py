"""A first retrieval in a new process, against importing galois alone."""

import subprocess
import sys
from functools import partial

from .timing import best, report

FIRST_RETRIEVALS = """
import robustpir as rp
for order in (5, 256):
    scheme = rp.RobustPIR(rp.Code.reed_solomon(5, 2, order), nu=2)
    assert scheme.retrieve(scheme.encode([b"one", b"two"]), 2, down={1, 3}).file == b"two"
"""
ours, bare = best(
    *(partial(subprocess.check_call, [sys.executable, "-c", code]) for code in (FIRST_RETRIEVALS, "import galois"))
)
report("import and retrieve over GF(5) and GF(256) / import galois", ours / bare, most=2, note=f"{ours:.2f} s")
