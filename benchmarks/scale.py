"""Whole retrievals on (14,10) with three nodes down: where the time goes, how it grows, and the memory taken."""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import galois
import numpy as np

import robustpir as rp

from .timing import best, report, seconds

scheme, rng, DOWN = rp.RobustPIR(rp.Code.reed_solomon(14, 10), nu=3), np.random.default_rng(0), {1, 5, 12}


class TimedStore(rp.Store):
    busy = 0.0

    def answer(self, node: int, queries: Any) -> galois.FieldArray:
        start = time.perf_counter()
        rows = super().answer(node, queries)
        self.busy += time.perf_counter() - start
        return rows


def peak(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


def store_and_retrieve(files: list[bytes]) -> None:
    assert scheme.retrieve(scheme.encode(files, progress=False), 2, DOWN).file == files[1]


for count in (100, 1000):
    files = [rng.bytes(10**9 // count) for _ in range(count)]
    store = TimedStore(scheme.code, scheme.alpha, files, progress=False)
    assert scheme.retrieve(store, 2, DOWN).file == files[1]
    store.busy = 0
    total = seconds(partial(scheme.retrieve, store, 2, DOWN))
    report(
        f"1 GB in {count:,} files: share of time in nodes' products",
        store.busy / total,
        least=0.8,
        note=f"{total:.2f} s",
    )

shard = store.shards[1].nbytes
encoding = peak(partial(scheme.encode, files, progress=False))
report("encoding: peak memory / (files + shards)", (10**9 + encoding) / (10**9 + 14 * shard), most=1.2)
report("retrieval: peak extra memory / one shard", peak(partial(scheme.retrieve, store, 2, DOWN)) / shard, most=1)

cases = files[:100], files, [rng.bytes(10**7) for _ in range(100)]
base, more, longer = best(*(partial(store_and_retrieve, case) for case in cases), rounds=3)
report("ten times the files: time to encode and retrieve", more / base, most=12)
report("ten times the file size: time to encode and retrieve", longer / base, most=12)
