"""(14,10) encoding over GF(256). In each comparison both sides allocate, copy and hash the same things."""

import hashlib

import numpy as np
import zfec

import robustpir as rp
from robustpir.field import Symbols

from . import isal
from .timing import best, report

code = rp.Code.reed_solomon(14, 10)
parity, PARITY_NODES = np.asarray(code.generator).T[10:], (11, 12, 13, 14)
data = np.random.default_rng(0).bytes(120_000_000)
blocks = np.frombuffer(data, np.uint8).reshape(10, -1)
pieces, encoder = tuple(map(bytes, blocks)), zfec.Encoder(10, 14)


def isal_shards() -> Symbols:
    shards = np.empty((14, blocks.shape[1]), np.uint8)
    shards[:10] = blocks
    isal.product(parity, blocks, out=shards[10:])
    return shards


assert np.array_equal(code.encode(blocks), isal_shards())
ours, intel, tahoe = best(
    lambda: code.encode(blocks, PARITY_NODES),
    lambda: isal.product(parity, blocks),
    lambda: encoder.encode(pieces, tuple(node - 1 for node in PARITY_NODES)),
)
report("the 4 parity shards: speed / ISA-L", intel / ours, least=0.7, note=f"{len(data) / ours / 1e9:.1f} GB/s")
report("the 4 parity shards: speed / zfec", tahoe / ours, least=20)
ours, intel = best(lambda: code.encode(blocks), isal_shards)
report("all 14 shards: speed / ISA-L", intel / ours, least=0.7, note=f"{len(data) / ours / 1e9:.1f} GB/s")
scheme = rp.RobustPIR(code, nu=3)
ours, intel = best(lambda: scheme.encode([data]), lambda: (isal_shards(), hashlib.sha256(data).digest()))
report(
    "a store, with digests: speed / ISA-L and SHA-256",
    intel / ours,
    least=0.7,
    note=f"{len(data) / ours / 1e9:.1f} GB/s",
)
