"""The same client against real processes."""

import asyncio
import pickle
import secrets
import sys
import threading
import time
import weakref
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import Future, as_completed, wait
from contextlib import suppress
from typing import Any, Self

import numpy as np

from ..checks import instance, non_negative, numbered, whole
from ..checks.waiting import progress_bar
from ..core import Query, Store
from . import node as on_worker
from .guard import check_main_script

PIECE = 2**25  # symbols of a shard in one message
SET_UP_SECONDS = 120
ORDER_SECONDS = 5  # for a node to take a new delay
GLANCE_SECONDS = 0.05  # the longest that `states` waits for your own scheduler
NEEDS_DASK = 'this needs Dask, robustpir\'s extra [cluster]: run  pip install "dask[distributed]"  and restart Python'
NEEDS_PROCESSES = (
    "Live nodes are separate programs, which a browser cannot start. They need a real installation of robustpir on a "
    "computer. Here, pass the store in place of a cluster: the queries and their costs are the same. Press Book, "
    "in the toolbar, to see the lesson with its nodes at work."
)


class LiveCluster:
    """A store's shards, each on a Dask worker of its own. Pass it to `scheme.retrieve` in place of the store.

    Without `client`, this starts a process for each node on loopback, behind TLS with throwaway credentials; a
    script must then do so under `if __name__ == "__main__":`. With your own `distributed.Client`, node j goes on the
    j-th of `workers`, which are addresses, and by default its first n. A node that takes over `deadline` seconds in
    a layer is cut.

    >>> import robustpir as rp
    >>> scheme = rp.ChorTwoServers()
    >>> with LiveCluster(scheme.encode([b"one", b"two"]), deadline=30) as cluster:
    ...     cluster.delay(2, 0.1)
    ...     scheme.retrieve(cluster, 2).file, cluster.states
    (b'two', {1: 'up', 2: 'delayed'})
    """

    def __init__(
        self, store: Store, client: Any = None, *, deadline: float = 2.0, workers: Sequence[str] | None = None
    ) -> None:
        instance("store", store, Store, "scheme.encode(files)")
        self.store, self.catalogue, self.deadline = store, store.catalogue, non_negative("deadline", deadline)
        if sys.platform == "emscripten":
            raise ImportError(NEEDS_PROCESSES)
        if client is None:
            check_main_script()
        try:
            from distributed import Client

            from .local import LocalWorkers
        except ImportError as error:
            raise ImportError(NEEDS_DASK) from error
        nodes = list(store.shards)
        self._states = dict.fromkeys(nodes, "up")
        self._roll_call: Future[Any] | None = None
        self.pids: dict[int, int] = {}
        self._name, self._closed = secrets.token_hex(8), False
        self._armed: dict[int, tuple[int, Callable[[int], None]]] = {}
        self.addresses: dict[int, str] = {}
        if client is not None:
            instance("client", client, Client, "distributed.Client(address)")
            self.addresses = _chosen_workers(client, workers, len(nodes))
        elif workers is not None:
            raise ValueError("workers are addresses on your own cluster: give its client too, or leave them out")
        self._local = LocalWorkers() if client is None else None
        self.client = self._local.client if self._local else client
        if self._local:  # a cell that is run again drops the old cluster, perhaps on Dask's own thread
            weakref.finalize(self, threading.Thread(target=self._local.close, daemon=True).start).atexit = False
        try:
            self._bring_up(nodes)
        except BaseException:
            self.close()
            raise

    @property
    def states(self) -> dict[int, str]:
        """Each node is "up", "delayed", "frozen" or, once its process has ended for any reason, "killed"."""
        if not self._closed:
            self._states.update(dict.fromkeys(self._dead_nodes(), "killed"))
        return self._states

    def exchange(self, layer: int, queries: Mapping[int, Any]) -> Generator[tuple[int, Any], None, None]:
        """Ask all nodes at once, and yield their answers as they arrive, until the deadline."""
        self._check_open()
        for node in [node for node, (due, _) in self._armed.items() if due <= layer]:
            self._armed.pop(node)[1](node)
        asked = {}
        for node, query in queries.items():
            message = query if isinstance(query, Query) else Query(np.asarray(query))
            asked[self._call(node, on_worker.answer, message)] = node
        try:
            with suppress(TimeoutError):
                for future in as_completed(asked, timeout=self.deadline):
                    if not future.cancelled() and future.exception() is None:
                        yield asked[future], future.result()
        finally:
            for future in asked:
                future.cancel()

    def delay(self, node: int, seconds: float) -> None:
        """Make a node wait before every answer; 0 ends that."""
        seconds = non_negative("seconds", seconds)
        state = self.states[self._checked(node)]
        if state in ("killed", "frozen"):
            raise ValueError(f"node {node} is {state}: {self._remedy} before you delay it")
        self._reply(node, self._call(node, on_worker.delay, seconds), max(self.deadline, ORDER_SECONDS))
        self._states[node] = "delayed" if seconds else "up"

    def freeze(self, node: int, layer: int | None = None) -> None:
        """Hang a node's process, with its connections open: now, or when a retrieval next reaches `layer`."""
        if not self._arm(node, layer, self.freeze) and self.states[node] not in ("killed", "frozen"):
            wait([self._call(node, on_worker.freeze)], timeout=self.deadline)
            self._states[node] = "frozen"

    def kill(self, node: int, layer: int | None = None) -> None:
        """Kill a node's process, and its shard with it: now, or when a retrieval next reaches `layer`."""
        if not self._arm(node, layer, self.kill) and self._local:
            self._local.kill(node)
            self._states[node] = "killed"

    def restart(self, node: int) -> None:
        """Give a node a new process, and its shard again."""
        if not self._arm(node, None, self.restart) and self._local:
            self._local.stop(node)
            self._bring_up([node])

    def close(self) -> None:
        """End the local processes or, on your own cluster, take the shards off the workers."""
        was_open, self._closed = not self._closed, True
        if self._local:
            self._local.close()
        elif was_open and self.client.status == "running":
            calls = [self._call(node, on_worker.drop) for node in self.addresses]
            for future in wait(calls, timeout=self.deadline).not_done:
                future.cancel()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        states = "closed" if self._closed else ", ".join(f"node {node} {state}" for node, state in self.states.items())
        return f"LiveCluster with a deadline of {self.deadline:g} s: {states}"

    def _bring_up(self, nodes: list[int]) -> None:
        if self._local:
            with progress_bar("Starting nodes"):  # they start together and are ready together, so nothing is counted
                self.addresses |= self._local.start(nodes)
        c, shards = self.catalogue, self.store.shards
        settings = c.code.gf, shards.plain(1).shape, c.code.k * c.alpha, self.store.nodes_key
        created = {node: self._call(node, on_worker.create, *settings) for node in nodes}
        with progress_bar("Placing shards", len(nodes), "node") as bar:
            for node in bar.counting(nodes):
                self.pids[node] = self._reply(node, created[node], SET_UP_SECONDS)
                for start in range(0, shards.plain(node).size, PIECE):
                    piece = shards.plain(node).ravel()[start : start + PIECE]
                    self._reply(node, self._call(node, on_worker.fill, start, piece), SET_UP_SECONDS)
                self._states[node] = "up"

    def _dead_nodes(self) -> list[int]:
        if self._local:
            return [node for node in self._states if not self._local.is_alive(node)]
        if self.client.status != "running":
            return []
        # A slow scheduler must not hold up a view: its reply then serves the next look.
        roll_call = self._roll_call or asyncio.run_coroutine_threadsafe(
            self.client.scheduler.ncores(), self.client.loop.asyncio_loop
        )
        self._roll_call = roll_call if wait([roll_call], GLANCE_SECONDS).not_done else None
        if self._roll_call or roll_call.cancelled() or roll_call.exception():
            return []
        return [node for node, address in self.addresses.items() if address not in roll_call.result()]

    def _reply(self, node: int, call: Future[Any], seconds: float) -> Any:
        """Wait for a call, but not on a node that has died: Dask would go on trying to reach it."""
        give_up = time.monotonic() + seconds
        try:
            while wait([call], GLANCE_SECONDS).not_done or isinstance(call.exception(), OSError):
                if node in self._dead_nodes():
                    raise ValueError(f"node {node} is killed: {self._remedy}")
                if time.monotonic() > give_up:
                    raise TimeoutError(f"node {node} has not replied in {seconds:g} s: {self._remedy}")
                time.sleep(GLANCE_SECONDS)
            return call.result()
        finally:
            call.cancel()

    @property
    def _remedy(self) -> str:
        return "restart it" if self._local else "make a new LiveCluster on workers that are running"

    def _call(self, node: int, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        """What `Client.run` does, but straight to the worker: that method goes through the scheduler."""
        worker, message = self.client.rpc(self.addresses[node]), pickle.dumps((self._name, *arguments))

        async def run() -> Any:
            return (await worker.run(function=pickle.dumps(function), args=message))["result"]

        return asyncio.run_coroutine_threadsafe(run(), self.client.loop.asyncio_loop)

    def _arm(self, node: int, layer: int | None, fault: Callable[[int], None]) -> bool:
        """Put a fault off until `layer`, and say whether it was put off."""
        self._armed.pop(self._checked(node), None)
        if not self._local:
            raise ValueError("only a local cluster's nodes can be frozen, killed or restarted: on yours, use delay")
        if layer is not None:
            self._armed[node] = whole("layer (layers count from 1)", layer, 1), fault
        return layer is not None

    def _checked(self, node: int) -> int:
        self._check_open()
        return numbered("node", node, len(self._states))

    def _check_open(self) -> None:
        if self._closed:
            raise ValueError("this cluster is closed: start another with rp.LiveCluster(store)")


def _chosen_workers(client: Any, workers: Sequence[str] | None, n: int) -> dict[int, str]:
    if client.asynchronous:
        raise ValueError("an asynchronous Dask client cannot be used: make one with Client(address)")
    known = sorted(client.nthreads())
    chosen = known[:n] if workers is None else list(workers)
    if len(chosen) != n or len(set(chosen) & set(known)) != n:
        raise ValueError(
            f"each of the {n} nodes needs a worker of its own, or that worker would see two nodes' queries, but "
            f"{len(set(chosen) & set(known))} of the cluster's {len(known)} workers were chosen: add or name more"
        )
    return dict(enumerate(chosen, 1))
