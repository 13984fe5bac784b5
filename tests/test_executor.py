import socket
import sys
import threading
import time
from concurrent.futures import FIRST_COMPLETED, wait

import numpy as np
import psutil
import pytest
from distributed import LocalCluster
from threadpoolctl import threadpool_info

from termwh.errors import InputError, TermwhError
from termwh.kernels.feasibility import Unbalanceable
from termwh.kernels.gravity import source_shares
from termwh.kernels.ras import balance
from termwh.udfs import executor
from termwh.udfs.executor import open_executor
from tests.kernels.blocks import random_distances, random_totals


def blocks(count):
    rng = np.random.default_rng(0)
    distance = random_distances(rng, 40)
    totals = [random_totals(rng, 40) for _ in range(count)]
    return [(source_shares(supply, demand, distance) * demand, supply, demand) for supply, demand in totals]


def local_cluster(workers):
    no_dashboard = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs=no_dashboard,
    )


def blas_threads():
    return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}


def test_threads_run_together_with_one_blas_thread_each():
    before, meeting = blas_threads(), threading.Barrier(3, timeout=30)
    with open_executor(3) as pool:
        assert sorted(pool.map(lambda _: meeting.wait(), range(3))) == [0, 1, 2]
        assert pool.submit(blas_threads).result() <= {1}
    assert blas_threads() == before


@pytest.mark.slow
def test_a_cluster_gives_the_threaded_results_though_a_worker_dies():
    work = blocks(40)
    with open_executor(2) as pool:
        threaded = [result.row_factors for result in pool.map(balance, *zip(*work, strict=True))]
    with local_cluster(2) as cluster, open_executor(1, cluster.scheduler_address) as pool:
        clustered = [result.row_factors for result in pool.map(balance, *zip(*work[:10], strict=True))]
        np.testing.assert_allclose(clustered, threaded[:10], rtol=1e-12)
        with pytest.raises(Unbalanceable, match="row 0"):
            pool.submit(balance, np.eye(2), [1, 2], [2, 1]).result()

        # While it is suspended the worker is still given blocks, so it is sure to die with some unfinished.
        worker = psutil.Process(cluster.workers[0].pid)
        worker.suspend()
        try:
            futures = [pool.submit(balance, *block) for block in work]
            _, unfinished = wait(futures, timeout=60, return_when=FIRST_COMPLETED)
        finally:
            worker.kill()
        assert unfinished
        np.testing.assert_allclose([future.result(60).row_factors for future in futures], threaded, rtol=1e-12)


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(executor, "CONNECT_SECONDS", 0.5)


def refusal(scheduler):
    with pytest.raises(InputError) as caught, open_executor(1, scheduler):
        pass
    return str(caught.value)


def test_an_address_where_nothing_listens(impatient):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert f'No Dask scheduler answers at "{address}"' in refusal(scheduler=address)


@pytest.mark.parametrize("address", ["nonsense://", "tcp://127.0.0.1:port"])
def test_a_malformed_address(impatient, address):
    assert "tcp://HOST:PORT" in refusal(scheduler=address)


def test_a_cluster_without_workers(impatient):
    with local_cluster(0) as cluster:
        assert "has no workers" in refusal(scheduler=cluster.scheduler_address)


def test_dask_is_not_installed(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert '"dask" extra' in refusal(scheduler="nonsense://")


def test_work_stops_once_the_last_worker_has_gone_for_good(monkeypatch, caplog):
    monkeypatch.setattr(executor, "SECONDS_WITHOUT_WORKERS", 0.3)
    monkeypatch.setattr(executor, "_SECONDS_BETWEEN_LOOKS", 0.1)
    with local_cluster(1) as cluster, open_executor(1, cluster.scheduler_address) as pool:
        threading.Timer(0.3, cluster.scale, [0]).start()
        with pytest.raises(TermwhError, match=r"has no workers.*dask worker") as caught:
            pool.map(time.sleep, [0.5] * 100)
    assert caught.value.exit_status == 1 and "Waiting" in caplog.text
