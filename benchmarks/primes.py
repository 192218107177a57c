"""A node's answer over small prime fields, against galois's own product."""

import operator
from functools import partial

import numpy as np

import robustpir as rp

from .timing import best, report

for p in (5, 251, 257):
    code = rp.Code.replication(1, p)
    store = rp.AskDirectly(code).encode(code.field.Random((1000, 1, 1, 64_000), seed=0), progress=False)
    for d in (1, 4, 8):
        queries = code.field.Random((d, 1000), seed=d)
        assert np.array_equal(store.answer(1, queries), queries @ store.shards[1])
        ours, theirs = best(
            partial(store.answer, 1, queries), partial(operator.matmul, queries, store.shards[1]), rounds=5
        )
        report(f"GF({p}), d = {d}: speed / galois", theirs / ours, least=4, note=f"{0.064 / ours:.1f} G symbols/s")
