"""A scheduler on loopback, and worker processes that stay dead when they are killed."""

import asyncio
import logging
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any

import psutil
from distributed import Client, LocalCluster, Nanny

LOOPBACK = "127.0.0.1"
START_SECONDS = 300
QUIET = logging.CRITICAL  # a lost worker is the point here, not news


class LocalWorkers:
    def __init__(self) -> None:
        options: dict[str, Any] = {"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"}
        self._scheduler: Any = LocalCluster(  # type: ignore[no-untyped-call]
            n_workers=0, host=LOOPBACK, scheduler_port=0, scheduler_kwargs=options, silence_logs=QUIET
        )
        self.client: Any = Client(self._scheduler, set_as_default=False)  # type: ignore[no-untyped-call]
        self._nannies: dict[int, Any] = {}
        self._starts: list[Future[list[str]]] = []
        self._closed = False

    def start(self, nodes: list[int]) -> dict[int, str]:
        """Start a process for each node, and return their addresses."""

        async def start_one(node: int) -> str:
            nanny: Any = Nanny(
                self._scheduler.scheduler_address,
                host=LOOPBACK,
                nthreads=1,
                memory_limit=0,
                dashboard_address=f"{LOOPBACK}:0",
                silence_logs=QUIET,
            )
            self._nannies[node] = nanny
            await nanny
            nanny.close_gracefully()  # from now on it does not restart its worker
            return str(nanny.worker_address)

        async def start_all() -> list[str]:
            return await asyncio.gather(*map(start_one, nodes))

        self._starts.append(asyncio.run_coroutine_threadsafe(start_all(), self.client.loop.asyncio_loop))
        return dict(zip(nodes, self._starts[-1].result(START_SECONDS), strict=True))

    def kill(self, node: int) -> None:
        if (nanny := self._nannies.get(node)) and (pid := nanny.pid) and nanny.is_alive():
            with suppress(psutil.NoSuchProcess):
                psutil.Process(pid).kill()

    def stop(self, node: int) -> None:
        """Kill a worker, and wait until it is gone."""
        wait(self._starts, START_SECONDS)  # an interrupt may have left one under way, and Dask cannot stop half of one
        self.kill(node)
        if nanny := self._nannies.pop(node, None):
            with suppress(TimeoutError, OSError):
                self.client.sync(nanny.close, callback_timeout=20)

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            for node in list(self._nannies):
                self.stop(node)
            self.client.close()
            self._scheduler.close()
