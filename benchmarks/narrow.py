"""Whole retrievals with narrow pads, against reading every live shard once; and the client's share with whole pads."""

import tracemalloc
from collections.abc import Callable, Collection
from functools import partial

import numpy as np

import robustpir as rp

from .reading import fastest_read
from .timing import best, report

rng = np.random.default_rng(0)


def stored(scheme: rp.Scheme, files: int, size: int) -> rp.Store:
    return scheme.encode([rng.bytes(size) for _ in range(files)], progress=False)


def over_one_read(work: Callable[[], object], store: rp.Store, down: Collection[int] = ()) -> tuple[float, str]:
    live = [store.shards.plain(node) for node in store.shards if node not in down]
    ours, read = best(work, fastest_read(live))
    return ours / read, f"{1000 * ours:.0f} ms, {1000 * read:.1f} ms"


def memory_over_traffic(retrieve: Callable[[], rp.Run]) -> float:
    tracemalloc.start()
    run = retrieve()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / (run.upload + run.download)


def narrow_retrievals(n: int, k: int, nu: int, down: set[int], reads: int, upload: float | None) -> None:
    scheme = rp.RobustPIR(rp.Code.reed_solomon(n, k), nu, narrow=True)
    store, few = stored(scheme, 200, 10**6), stored(scheme, 20, 10**6)
    retrieve = partial(scheme.retrieve, store, 2, down)
    run = retrieve()  # it checks the file against its digest
    print(f"  ({n},{k}), ν = {nu}, {len(down)} silent, 200 files of 1 MB, narrow pads")
    ratio, note = over_one_read(retrieve, store, down)
    report("  time / one read of the live shards", ratio, most=reads, note=note)
    report("  upload / the file's size", run.upload / 10**6, most=upload)
    report("  peak memory / traffic", memory_over_traffic(retrieve), most=4)
    more, fewer = best(retrieve, partial(scheme.retrieve, few, 2, down), rounds=5)
    report("  ten times the files: time", more / fewer, most=12)


def many_files() -> None:
    """Here the queries outweigh the files, and the files' number is all that there is to the time."""
    code = rp.Code.reed_solomon(14, 10)
    whole, narrow = rp.RobustPIR(code, nu=3), rp.RobustPIR(code, nu=3, narrow=True)
    store, few = stored(whole, 100_000, 1000), stored(whole, 10_000, 1000)
    print("  (14,10), ν = 3, 100,000 files of 1 kB")
    ratio, note = over_one_read(lambda: rp.Client(whole, store.catalogue, "file 99999").next_request(), store)
    report("  whole pads: the client's queries / one read", ratio, note=note)
    for name, scheme in (("whole", whole), ("narrow", narrow)):
        retrieve = partial(scheme.retrieve, store, 2)
        more, fewer = best(retrieve, partial(scheme.retrieve, few, 2), rounds=3)
        report(f"  {name} pads: ten times the files: time", more / fewer, most=12, note=f"{1000 * more:.0f} ms")
        report(f"  {name} pads: peak memory / traffic", memory_over_traffic(retrieve), most=4)


narrow_retrievals(20, 10, nu=9, down=set(), reads=10, upload=1.1)
narrow_retrievals(14, 10, nu=3, down={1, 5, 12}, reads=9, upload=None)
many_files()
