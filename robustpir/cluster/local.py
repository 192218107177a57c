"""A scheduler and worker processes on loopback, which obey only this process, and stay dead when they are killed."""

import asyncio
import logging
import os
import sys
import tempfile
import threading
from concurrent.futures import Future, wait
from contextlib import ExitStack, suppress
from typing import Any

import dask
import psutil
from distributed import Client, Nanny, Scheduler, Security, SpecCluster, Worker

from .guard import UNGUARDED, UNGUARDED_STATUS, ScriptError

LOOPBACK = "127.0.0.1"
START_SECONDS = 300
QUIET = logging.CRITICAL  # a lost worker is the point here, not news
NEEDS_CRYPTOGRAPHY = (
    "a local cluster keeps other users out with TLS, which needs robustpir's extra [cluster]: "
    "run  pip install cryptography  and restart Python"
)
# Dask would otherwise kill a frozen node, and a user's own settings could end an idle cluster.
NO_TIME_LIMITS = {"distributed.scheduler.worker-ttl": None, "distributed.scheduler.idle-timeout": None}

_environment_lock = threading.Lock()


class _SchedulerWithoutHttp(Scheduler):
    def start_http_server(self, *arguments: object, **options: object) -> None:
        """Dask's HTTP pages ask for no credentials, and no option turns them off."""


class _WorkerWithoutHttp(Worker):
    def start_http_server(self, *arguments: object, **options: object) -> None:
        """As for the scheduler."""


class _Nanny(Nanny):
    """It remembers how its worker ended."""

    exit_status: int | None = None

    def _on_worker_exit_sync(self, exitcode: int) -> None:
        self.exit_status = exitcode
        super()._on_worker_exit_sync(exitcode)  # type: ignore[no-untyped-call]


class LocalWorkers:
    def __init__(self) -> None:
        try:
            security = Security.temporary()  # type: ignore[no-untyped-call]
        except ImportError as error:
            raise ImportError(NEEDS_CRYPTOGRAPHY) from error
        self._nannies: dict[int, Any] = {}
        self._starts: list[Future[list[Any]]] = []
        with ExitStack() as stack:
            # Dask imports from its scratch folder, and its usual one in /tmp may belong to another user.
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="robustpir-", ignore_cleanup_errors=True))
            stack.callback(_stop_importing_from, folder)
            self._options = {"host": LOOPBACK, "protocol": "tls", "security": security, "local_directory": folder}
            scheduler = {"cls": _SchedulerWithoutHttp, "options": self._options | {"port": 0, "dashboard": False}}
            with dask.config.set(NO_TIME_LIMITS):
                self._cluster: Any = SpecCluster(  # type: ignore[no-untyped-call]
                    scheduler=scheduler, security=security, silence_logs=QUIET
                )
            stack.callback(self._cluster.close)
            self.client: Any = Client(self._cluster, set_as_default=False)  # type: ignore[no-untyped-call]
            stack.callback(self.client.close)
            self._resources = stack.pop_all()

    def start(self, nodes: list[int]) -> dict[int, str]:
        """Start a process for each node, and return their addresses."""
        self._starts.append(asyncio.run_coroutine_threadsafe(self._start_all(nodes), self.client.loop.asyncio_loop))
        outcomes = dict(zip(nodes, self._starts[-1].result(START_SECONDS), strict=True))
        for node, outcome in outcomes.items():
            if isinstance(outcome, BaseException):
                if node in self._nannies and self._nannies[node].exit_status == UNGUARDED_STATUS:
                    raise ScriptError(UNGUARDED) from None
                raise outcome
        return outcomes

    async def _start_all(self, nodes: list[int]) -> list[str | BaseException]:
        """Dask passes settings such as OMP_NUM_THREADS to a worker by changing this process's own environment."""
        await asyncio.to_thread(_environment_lock.acquire)
        before = dict(os.environ)
        try:
            return await asyncio.gather(*map(self._start_one, nodes), return_exceptions=True)
        finally:
            changed = {name for nanny in self._nannies.values() for name in nanny.pre_spawn_env}
            _restore_environment(before, changed | {"__DASK_PARENT_PID"})
            _environment_lock.release()

    async def _start_one(self, node: int) -> str:
        nanny: Any = _Nanny(
            self._cluster.scheduler_address,
            worker_class=_WorkerWithoutHttp,
            nthreads=1,
            memory_limit=0,
            silence_logs=QUIET,
            **self._options,
        )
        self._nannies[node] = nanny
        await nanny
        nanny.close_gracefully()  # from now on it does not restart its worker
        return str(nanny.worker_address)

    def is_alive(self, node: int) -> bool:
        nanny = self._nannies.get(node)
        return nanny is not None and bool(nanny.is_alive())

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
        with self._resources:
            wait(self._starts, START_SECONDS)
            for node in list(self._nannies):
                self.stop(node)


def _restore_environment(before: dict[str, str], names: set[str]) -> None:
    for name in names:
        if name in before:
            os.environ[name] = before[name]
        else:
            os.environ.pop(name, None)


def _stop_importing_from(folder: str) -> None:
    """Once the folder is deleted, anyone could make another of that name."""
    sys.path[:] = [entry for entry in sys.path if not str(entry).startswith(folder)]
