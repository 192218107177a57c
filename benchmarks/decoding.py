"""A retrieval on (255,223) against its audit, and one with four liars among (24,4) against one with none."""

import random
from collections.abc import Iterable

import robustpir as rp
from robustpir.shortcuts import fast_solver, interpolation

from .timing import best, report

rng = random.Random(0)
small_files, large_files = ([rng.randbytes(size) for _ in range(3)] for size in (100, 10**6))


def forget() -> None:
    """So that every retrieval does all its arithmetic, as a first one does."""
    for module in (fast_solver, interpolation):
        for function in vars(module).values():
            if hasattr(function, "cache_clear"):
                function.cache_clear()


def wide(nu: int, down: set[int]) -> None:
    """With a new scheme each time, so that no table is carried over."""
    code = rp.Code.reed_solomon(255, 223)
    store = rp.RobustPIR(code, nu, alpha=32).encode(small_files)

    def retrieve() -> None:
        forget()
        assert rp.RobustPIR(code, nu, alpha=32).retrieve(store, 1, down).file == small_files[0]

    def audit() -> None:
        assert rp.audit(rp.RobustPIR(code, nu, alpha=32), down=down).passed

    retrieving, auditing = best(retrieve, audit, rounds=3)
    note = f"{retrieving:.2f} s against {auditing:.2f} s"
    report(f"(255,223), {len(down)} silent: retrieval time / audit's", retrieving / auditing, most=5, note=note)


def lying(files: list[bytes]) -> None:
    scheme = rp.FixedRedundancyPIR(rp.Code.reed_solomon(24, 4), liars=4)
    store = scheme.encode(files)

    def retrieve(liars: Iterable[int]) -> None:
        forget()
        run = scheme.retrieve(store, 1, lying=liars)
        assert (run.file, run.liars) == (files[0], frozenset(liars))

    four, none = best(lambda: retrieve(rng.sample(range(1, 25), 4)), lambda: retrieve(()), rounds=15)
    what = f"(24,4), files of {len(files[0]):,} bytes: four liars / none"
    report(what, four / none, most=5, note=f"{1000 * four:.1f} ms against {1000 * none:.1f} ms")


wide(nu=0, down=set())
wide(nu=1, down={3})
lying(small_files)
lying(large_files)
