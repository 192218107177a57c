"""A node's answer over GF(256), against ISA-L at its best and against reading the same memory."""

from functools import partial
from statistics import geometric_mean

import numpy as np

import robustpir as rp
from robustpir.field import Symbols, kernels
from robustpir.field.kernels.vectors import CHUNK, compiled, load, xor, zero
from robustpir.field.kernels.vectors import store as store_vector

from . import isal
from .timing import best, report

rng = np.random.default_rng(0)


def node_with(rows: int, length: int) -> tuple[rp.Store, Symbols]:
    store = rp.AskDirectly(rp.Code.replication(1)).encode([rng.bytes(length) for _ in range(rows)], progress=False)
    return store, np.asarray(store.shards[1])


@compiled
def _read_in_streams(address: int, size: int, streams: int, sink: int) -> None:
    total, part = zero(), size // streams // CHUNK * CHUNK
    for x in range(0, part, CHUNK):
        for stream in range(streams):
            total = xor(total, load(address + stream * part + x))
    store_vector(sink, total)


def read_seconds(shard: Symbols) -> float:
    """The fastest way found to read it all: one stream alone would flatter the product."""
    sink = np.empty(CHUNK, np.uint8)
    ways = [partial(_read_in_streams, shard.ctypes.data, shard.size, n, sink.ctypes.data) for n in (1, 2, 4, 8)]
    return min(best(shard.max, *ways, rounds=5))


print(f"  {kernels.chosen_path()} path, ISA-L {isal.VERSION}")
ratios = []
for rows, length in [(1024, 131_072), (1000, 128_021)]:
    store, shard = node_with(rows, length)
    for d in (1, 4, 8, 24):
        queries = rng.integers(0, 256, (d, rows), np.uint8)
        assert np.array_equal(store.answer(1, queries), isal.product(queries, shard, 16))
        peers = [partial(isal.product, queries, shard, block) for block in (None, 8, 16, 32)]
        ours, *theirs = best(partial(store.answer, 1, queries), *peers, rounds=7)
        ratios.append(min(theirs) / ours)
        note = f"{shard.size / ours / 1e9:.1f} GB/s"
        report(f"{rows:,}×{length:,}, d = {d}: speed / ISA-L", ratios[-1], least=0.95, note=note)
        if d <= 4:
            memory = read_seconds(shard)
            report(
                "    speed / memory read", memory / ours, least=0.5, note=f"{shard.size / memory / 1e9:.1f} GB/s read"
            )
report("geometric mean: speed / ISA-L", geometric_mean(ratios), least=1.4)

store, shard = node_with(100_000, 1283)
for d in (1, 4):
    queries = rng.integers(0, 256, (d, len(shard)), np.uint8)
    (ours,), memory = best(partial(store.answer, 1, queries)), read_seconds(shard)
    report(
        f"100,000×1,283, d = {d}: speed / memory read",
        memory / ours,
        least=0.3,
        note=f"{shard.size / ours / 1e9:.1f} GB/s",
    )
