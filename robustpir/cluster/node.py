"""What runs on a worker.

A shard is kept in this module and not as Dask data, so the scheduler does not know of it: it cannot move, copy,
spill or recompute it.
"""

import asyncio
import os
import threading

import numpy as np

from ..core import Query
from ..core.storage import Node
from ..field import Field, Symbols
from ..field.product import expect


class LiveNode(Node):
    delay = 0.0


held: dict[str, LiveNode] = {}  # by the name of the cluster, for several may share a worker


async def create(name: str, field: Field, shape: tuple[int, int], rows: int, key: int) -> int:
    held[name] = LiveNode(field, np.empty(shape, field.dtype), key)
    await asyncio.to_thread(expect, field, held[name].shard.size * max(rows, 256))  # compile now, not under a deadline
    return os.getpid()


def fill(name: str, start: int, symbols: Symbols) -> None:
    held[name].shard.ravel()[start : start + len(symbols)] = symbols


async def answer(name: str, query: Query) -> Symbols:
    node = held[name]
    await asyncio.sleep(node.delay)
    return await asyncio.to_thread(query.answer, node)


def delay(name: str, seconds: float) -> None:
    held[name].delay = seconds


async def freeze(name: str) -> None:
    """Block the worker's event loop for good. Unlike SIGSTOP, this lets Dask end the process when its parent dies."""
    held[name].delay = 1e9
    asyncio.get_running_loop().call_later(0.05, threading.Event().wait)


def drop(name: str) -> None:
    held.pop(name, None)
