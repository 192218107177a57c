import gc
import json
import os
import pickle
import signal
import socket
import ssl
import subprocess
import sys
import threading
import time
from fractions import Fraction
from pathlib import Path

import numpy as np
import psutil
import pytest

import robustpir as rp
from robustpir.cli import main
from robustpir.cluster import node as on_worker

dask, distributed = pytest.importorskip("dask"), pytest.importorskip("distributed")
SCHEME = rp.RobustPIR(rp.Code.reed_solomon(5, 2), nu=2)
FILES = [bytes(range(256)) * 9, b"the second file"]


@pytest.fixture(scope="module")
def shared_cluster():
    with dask.config.set({"distributed.scheduler.worker-ttl": "1s"}):
        cluster = rp.LiveCluster(SCHEME.encode(FILES), deadline=2)
    with cluster:
        yield cluster


@pytest.fixture
def cluster(shared_cluster):
    for node, state in shared_cluster.states.items():
        if state != "up":
            shared_cluster.restart(node)
    return shared_cluster


def all_end(processes):
    def running(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return soon(lambda: not any(map(running, processes)))


def test_each_worker_holds_its_own_shard_and_dask_holds_nothing(cluster):
    held = cluster.client.run(lambda: [node.shard for node in on_worker.held.values()])
    assert all(np.array_equal(held[address], [cluster.store.shards[j]]) for j, address in cluster.addresses.items())
    assert len(set(cluster.pids.values()) - {os.getpid()}) == 5
    assert SCHEME.retrieve(cluster, 1).file == FILES[0]
    assert cluster.client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks) == 0


def listening(cluster):
    processes = [psutil.Process(pid) for pid in (os.getpid(), *cluster.pids.values())]
    return {tuple(c.laddr) for process in processes for c in process.net_connections() if c.status == "LISTEN"}


def dask_addresses(cluster):
    workers = cluster.client.scheduler_info(n_workers=-1)["workers"]
    return [cluster.client.scheduler.address, *workers, *(worker["nanny"] for worker in workers.values())]


def test_nothing_listens_but_dasks_tls_on_loopback(cluster):
    assert {f"tls://{host}:{port}" for host, port in listening(cluster)} == set(dask_addresses(cluster))
    assert [host for host, _ in listening(cluster)] == ["127.0.0.1"] * 11


def is_greeted(address, context):
    """Dask speaks first, to any connection that it accepts."""
    with socket.create_connection(("127.0.0.1", int(address.rpartition(":")[2])), timeout=20) as plain:
        try:
            if context is None:
                plain.sendall(b"GET /health HTTP/1.0\r\n\r\n")
                return len(plain.recv(64)) > 7  # a TLS alert has seven bytes
            with context.wrap_socket(plain) as wrapped:
                return bool(wrapped.recv(64))
        except (ssl.SSLError, ConnectionError):
            return False


def test_a_client_without_the_credentials_is_refused(cluster):
    own = cluster.client.security.get_connection_args("client")["ssl_context"]
    foreign = distributed.Security.temporary().get_connection_args("client")["ssl_context"]
    anonymous = ssl.create_default_context()
    for context in (foreign, anonymous):  # so that it is the server that refuses
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    for address in dask_addresses(cluster):
        assert [is_greeted(address, c) for c in (own, foreign, anonymous, None)] == [True, False, False, False]
    with pytest.raises(OSError):
        distributed.Client(cluster.client.scheduler.address.replace("tls", "tcp"), timeout=0.5, set_as_default=False)


@pytest.mark.skipif(os.name != "posix", reason="reads POSIX modes")
def test_dasks_folder_is_private_and_holds_no_key(cluster):
    scratch = Path(cluster.client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.local_directory))
    folder = scratch.parents[1]
    assert folder.stat().st_mode & 0o777 == 0o700
    assert not [path for path in folder.rglob("*") if path.is_file() and b"PRIVATE KEY" in path.read_bytes()]
    for paths in (sys.path, *cluster.client.run(lambda: sys.path).values()):
        assert all(Path(path).is_relative_to(folder) for path in paths if "dask-scratch" in path)


def test_without_cryptography_no_cluster_starts(monkeypatch):
    monkeypatch.setitem(sys.modules, "cryptography", None)
    with pytest.raises(ImportError, match="pip install cryptography"):
        rp.LiveCluster(SCHEME.encode(FILES))


def soon(condition):
    for _ in range(300):
        if condition():
            return True
        time.sleep(0.1)
    return False


def test_a_real_death_is_noticed_here_and_on_a_users_client(cluster):
    with rp.LiveCluster(cluster.store, cluster.client, workers=cluster.addresses.values()) as attached:
        assert attached.states == cluster.states == dict.fromkeys(range(1, 6), "up")
        psutil.Process(cluster.pids[4]).kill()
        for each in (attached, cluster):  # the first asks before the death is known
            with pytest.raises(ValueError, match="node 4 is killed"):
                each.delay(4, 1)
            assert soon(lambda each=each: each.states == {1: "up", 2: "up", 3: "up", 4: "killed", 5: "up"})
        attached.deadline = 0.1
    assert "node 4 killed" in repr(cluster)


def test_dask_keeps_no_watch_that_would_kill_a_frozen_node(cluster):
    watches = cluster.client.run_on_scheduler(lambda dask_scheduler: list(dask_scheduler.periodic_callbacks))
    assert watches
    assert "worker-ttl" not in watches


def test_raised_limits_reach_dasks_workers(cluster, monkeypatch):
    monkeypatch.setattr(rp.limits, "ANALYSED_FILES", 300)
    scheme = rp.DownloadEverything(rp.Code.replication(1))
    assert rp.sweep(scheme, cluster.client.get_executor(), files=201)[0].cpop == 201


@pytest.mark.parametrize(
    ("script", "way", "message"),
    [
        ("{}", "script.py", 'under  if __name__ == "__main__":'),
        ("if __name__ != 'notebook': {}", "script.py", 'under  if __name__ == "__main__":'),
        ("if __name__ == '__main__': {}", "-", "save <stdin> as a file"),
    ],
)
def test_a_script_that_workers_cannot_import_gets_one_line(script, way, message, tmp_path):
    start = "import robustpir as rp; rp.LiveCluster(rp.ChorTwoServers().encode([b'a']))"
    (tmp_path / "script.py").write_text(text := script.format(start))
    done = subprocess.run([sys.executable, way], input=text.encode(), cwd=tmp_path, capture_output=True)
    assert done.returncode
    assert done.stderr.count(b"\n") == 1
    assert message in done.stderr.decode()


def test_queries_do_not_pass_through_the_scheduler(cluster, monkeypatch):
    monkeypatch.setattr(cluster.client, "scheduler", None)
    assert SCHEME.retrieve(cluster, 2, down={4}).file == FILES[1]


@pytest.mark.parametrize(("first", "second"), [("kill", "freeze"), ("freeze", "kill")])
def test_faults_in_layer_1_and_layer_2(cluster, first, second):
    getattr(cluster, first)(1)
    run = SCHEME.retrieve(cluster, 1)
    assert (run.file, run.cpop, run.down) == (FILES[0], 2, {1})
    getattr(cluster, second)(3, layer=2)
    run = SCHEME.retrieve(cluster, 1)
    # 8 answers in Layer 1, 3 in Layer 2, and one more subquery of 3 for the cell that node 3 lost.
    assert (run.file, run.cpop, run.progress.cut) == (FILES[0], Fraction(14, 6), ({1}, {3}, set()))
    assert {(t.node, t.layer) for t in run.timings if not t.answered} == {(1, 1), (3, 2)}


def test_a_slow_node_is_waited_for_and_a_slower_one_is_cut(cluster):
    cluster.delay(2, 0.3)
    cluster.delay(4, 60)
    run = SCHEME.retrieve(cluster, 2)
    assert (run.file, run.down) == (FILES[1], {4})
    assert all(timing.end - timing.start >= 0.3 for timing in run.timings if timing.node == 2)
    cluster.delay(2, 0)
    cluster.delay(4, 0)
    assert SCHEME.retrieve(cluster, 2).cpop == Fraction(5, 3)


def test_nodes_are_asked_concurrently(cluster):
    for node in range(1, 6):
        cluster.delay(node, 0.6)  # one after another, they would pass the deadline
    assert not SCHEME.retrieve(cluster, 1).down
    for node in range(1, 6):
        cluster.delay(node, 0)


def on_the_same_workers(cluster, scheme):
    workers = list(cluster.addresses.values())[: scheme.code.n]
    return rp.LiveCluster(scheme.encode(FILES), cluster.client, workers=workers, deadline=10)


def record_messages(cluster, monkeypatch):
    """The node and the size in bytes of each query that is sent from now on."""
    messages, call = [], cluster._call

    def recording(node, function, *arguments):
        if function is on_worker.answer:
            messages.append((node, len(pickle.dumps(arguments))))
        return call(node, function, *arguments)

    monkeypatch.setattr(cluster, "_call", recording)
    return messages


def test_only_the_rows_under_narrow_pads_go_to_live_nodes(cluster, monkeypatch):
    scheme, files = rp.RobustPIR(SCHEME.code, nu=2, alpha=30, narrow=True), [b"file %d" % i for i in range(200)]
    with rp.LiveCluster(scheme.encode(files), cluster.client, deadline=10) as live:
        messages = record_messages(live, monkeypatch)
        run = scheme.retrieve(live, 7, down={1: 1, 2: 2}, seed=1)
        assert (run.file, run.progress.layers) == (files[6], 3)
        assert run.responses == scheme.retrieve(live.store, 7, down={1: 1, 2: 2}, seed=1).responses
    assert sum(size for _, size in messages) < run.upload < sum(rows.size for rows in run.queries.values()) / 10


@pytest.mark.parametrize("narrow", [False, True])
def test_live_nodes_share_rows_that_are_fresh_each_time(cluster, narrow):
    scheme = rp.SymmetricPIR(SCHEME.code, nu=2, narrow=narrow)
    runs = [scheme.retrieve(cluster, 1, down={2}) for _ in range(2)]
    masks = [run.responses[3] - cluster.store.answer(3, run.queries[3]) for run in runs]
    assert [run.file for run in runs] == [FILES[0]] * 2
    assert all(mask.any(axis=1).all() for mask in masks)
    assert (masks[0] != masks[1]).mean() > 0.9
    assert scheme.retrieve(cluster, 2, seed=3).responses == scheme.retrieve(cluster.store, 2, seed=3).responses


def test_live_nodes_hold_queries_until_they_are_read(cluster, monkeypatch):
    scheme = rp.StaircasePIR(rp.Code.replication(4), nu=2)
    with on_the_same_workers(cluster, scheme) as live:
        for down in (set(), {2}, {1, 4}):
            messages = record_messages(live, monkeypatch)
            run = scheme.retrieve(live, 1, down)
            assert (run.file, run.cpop) == (FILES[0], Fraction(4 - len(down), 3 - len(down)))
            assert len(messages) == (4 - len(down)) * (1 + len(down))
            assert run.upload == sum(query.size for query in run.sent[0].values())
        live.delay(3, 60)
        live.deadline = 1
        run = scheme.retrieve(live, 2)
        assert (run.file, run.down, run.cpop) == (FILES[1], {3}, Fraction(3, 2))


def test_a_malformed_answer_is_cut(cluster):
    def shorten():
        for node in on_worker.held.values():
            node.shard = node.shard[:, 1:]

    cluster.client.run(shorten, workers=[cluster.addresses[5]])
    run = SCHEME.retrieve(cluster, 1)
    assert (run.file, run.down) == (FILES[0], {5})
    cluster.restart(5)
    run = rp.SymmetricPIR(SCHEME.code, nu=2).retrieve(cluster, 1)  # the new process needs the nodes' key too
    assert (run.file, run.down) == (FILES[0], set())


def test_too_many_losses_are_an_error(cluster):
    cluster.kill(1), cluster.freeze(2), cluster.delay(3, 60)
    with pytest.raises(rp.RetrievalError, match="too few") as caught:
        SCHEME.retrieve(cluster, 1)
    assert (caught.value.run.down, caught.value.run.progress.layers) == ({1, 2, 3}, 1)


def test_attaching_to_a_users_client(cluster):
    small = rp.RobustPIR(rp.Code.replication(3), nu=1)
    with distributed.Client(
        cluster.client.scheduler.address, security=cluster.client.security, set_as_default=False
    ) as client:
        with rp.LiveCluster(small.encode(FILES), client) as attached:
            assert small.retrieve(attached, 2).file == FILES[1]
            with pytest.raises(ValueError, match="only a local cluster"):
                attached.kill(1)
        assert set(client.run(lambda: len(on_worker.held)).values()) == {1}
        with pytest.raises(ValueError, match="closed"):
            small.retrieve(attached, 2)
        with pytest.raises(ValueError, match="6 nodes needs a worker of its own"):
            rp.LiveCluster(rp.AskDirectly(rp.Code.replication(6)).encode(FILES), client)


def test_a_sweep_from_the_command_line(cluster, capsys):
    arguments = ["sweep", "-n", "7", "-k", "3", "--nu", "3", "--json"]
    keys = cluster.client.security
    tls = {"ca-file": keys.tls_ca_file, "client.cert": keys.tls_client_cert, "client.key": keys.tls_client_key}
    with dask.config.set({f"distributed.comm.tls.{name}": value for name, value in tls.items()}):
        assert main([*arguments, "--scheduler", cluster.client.scheduler.address]) == main(arguments) == 0
    remote, local = map(json.loads, capsys.readouterr().out.splitlines())
    assert remote == local
    assert len(remote["rows"]) == 64


def test_a_sweep_of_a_local_class_survives_the_loss_of_a_worker(cluster, tmp_path):
    victim, marker = cluster.pids[2], tmp_path / "died"

    class Unlucky(rp.RobustPIR):
        def plan(self, so_far):
            if os.getpid() == victim:
                marker.touch()
                os._exit(1)
            return super().plan(so_far)

    scheme = Unlucky(rp.Code.reed_solomon(9, 4), nu=4)
    assert rp.sweep(scheme, executor=cluster.client.get_executor()) == rp.sweep(scheme)
    assert marker.exists()


def test_tls_on_loopback():
    pytest.importorskip("cryptography")
    scheme, security = rp.ChorTwoServers(), distributed.Security.temporary()
    options = {"n_workers": 2, "processes": False, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(protocol="tls://", security=security, **options) as own,
        distributed.Client(own) as client,
        rp.LiveCluster(scheme.encode(FILES), client) as cluster,
    ):
        assert all(address.startswith("tls://") for address in cluster.addresses.values())
        assert scheme.retrieve(cluster, 2).file == FILES[1]


@pytest.mark.parametrize("ending", ["close", "forget"])
def test_a_cluster_leaves_nothing_behind(ending, monkeypatch):
    monkeypatch.setenv("PYTHONHASHSEED", "7")
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    environment, import_path = dict(os.environ), list(sys.path)
    cluster = rp.LiveCluster(rp.ChorTwoServers().encode(FILES))
    assert dict(os.environ) == environment
    assert set(cluster.client.run(os.getenv, "OMP_NUM_THREADS").values()) == {"1"}
    processes = list(map(psutil.Process, cluster.pids.values()))
    cluster.freeze(1)
    if ending == "close":
        processes[1].suspend()
        cluster.close()
    del cluster
    gc.collect()
    assert all_end(processes)
    assert soon(lambda: sys.path == import_path)


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
def test_an_interrupt_during_start_up_leaves_no_process():
    before, seen = set(psutil.Process().children()), []

    def interrupt_once_they_exist():
        while len(seen) < 2:
            time.sleep(0.05)
            seen[:] = [p for p in set(psutil.Process().children()) - before if "spawn_main" in " ".join(p.cmdline())]
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt_once_they_exist, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        rp.LiveCluster(rp.ChorTwoServers().encode(FILES))
    signal.signal(signal.SIGINT, previous)
    assert all_end(seen)


def test_a_killed_kernel_leaves_no_process():
    program = (
        "import robustpir as rp; c = rp.LiveCluster(rp.ChorTwoServers().encode([b'a'])); c.freeze(1); print(); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-u", "-c", program], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as kernel:
        kernel.stdout.readline()
        children = psutil.Process(kernel.pid).children(recursive=True)
        kernel.kill()
    assert len(children) >= 2
    assert all_end(children)


def test_without_dask_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "robustpir.cluster.local", raising=False)
    with pytest.raises(ImportError, match=r"pip install.*dask\[distributed\]"):
        rp.LiveCluster(SCHEME.encode(FILES))
