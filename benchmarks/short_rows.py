"""Very many small files, whose rows are shorter than a vector: a whole retrieval against reading the shards once."""

import tracemalloc
from functools import partial

import numpy as np

import robustpir as rp

from .reading import fastest_read
from .timing import best, report

rng = np.random.default_rng(0)
scheme = rp.RobustPIR(rp.Code.reed_solomon(14, 10), nu=3)
files = [rng.bytes(1000) for _ in range(100_000)]
store, tenth = scheme.encode(files, progress=False), scheme.encode(files[:10_000], progress=False)
retrieve = partial(scheme.retrieve, store, 2)

tracemalloc.start()
run = retrieve()
peak = tracemalloc.get_traced_memory()[1]
tracemalloc.stop()
assert run.file == files[1]

request = rp.Client(scheme, store.catalogue, 2).next_request()
assert request is not None
layer, queries = request.layer, request.queries
whole, answers, fewer, read = best(
    retrieve,
    lambda: list(store.exchange(layer, queries)),
    partial(scheme.retrieve, tenth, 2),
    fastest_read([store.shards.plain(node) for node in store.shards]),
)
print(f"  (14,10), ν = 3, 100,000 files of 1 kB, whole pads: rows of {store.catalogue.length} symbols")
report("  time / one read of the shards", whole / read, most=60, note=f"{1000 * whole:.0f} ms, {1000 * read:.1f} ms")
report("  the nodes' answers alone / one read", answers / read, note=f"{1000 * answers:.0f} ms")
report("  peak memory / traffic", peak / (run.upload + run.download), most=4)
report("  ten times the files: time", whole / fewer, most=12)
