"""A real cluster: two worker processes, on the loopback address only."""

import logging.handlers
import os
import signal
import time

import numpy as np
import pytest

import tailindex
from support import REAL_CASES, assert_same, assert_table, package, read_csv, real_case, shared, simulate

distributed, da, dd, _ = map(package, ("distributed", "dask.array", "dask.dataframe", "xarray"))
pytestmark = pytest.mark.filterwarnings("ignore:Large object")


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=2, processes=True, host="127.0.0.1", dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0", local_directory=str(tmp_path_factory.mktemp("dask")),
    ) as cluster, distributed.Client(cluster) as client:
        process = package("psutil").Process()
        sockets = [each for member in (process, *process.children(True)) for each in member.connections()]
        assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}
        yield client


def watch_indexing(client):
    """Returns a function that gives the rows of each index that each worker has built since."""
    def listen():
        log = logging.getLogger("tailindex")
        log.handlers = [logging.handlers.BufferingHandler(10_000)]
        log.setLevel(logging.DEBUG)

    def heard():
        return [record.args[0] for record in logging.getLogger("tailindex").handlers[0].buffer]

    client.run(listen)
    return lambda: list(client.run(heard).values())


@pytest.mark.parametrize("name", REAL_CASES)
def test_real_data(client, name):
    frame, x, y, options = real_case(name)
    expected = read_csv(shared(f"expected/{name}.csv"))
    assert_table(tailindex.Engine(x, y, data=frame).estimate(chunks=12, **options).compute(), expected)
    parts = tailindex.Engine(x, y, data=dd.from_pandas(frame, 3), partitions=5)
    assert_table(parts.estimate(**options).compute(), expected)


def test_each_worker_indexes_once(client):
    x, y = simulate(50_000)
    engine, built = tailindex.Engine(x, y, h=0.2), watch_indexing(client)
    for k in (1000, 2000):
        assert_same(engine.estimate(grid=400, chunks=100, k=k).compute(), engine.estimate(grid=400, k=k))
    assert_same(engine.estimate(da.from_array(x, (5000, 2)), k=50).compute(), engine.estimate(x, k=50))
    assert [50_000] in built() and all(len(each) <= 1 for each in built())


def test_a_part_holds_its_share_and_a_halo(client):
    x, y = simulate(50_000)
    built, options = watch_indexing(client), dict(grid=120, h=0.02, k=10)
    parts = tailindex.Engine(da.from_array(x, (10_000, 2)), da.from_array(y, 10_000), partitions=4)
    assert_same(parts.estimate(chunks=40, **options).compute(), tailindex.Engine(x, y).estimate(**options))
    assert all(len(each) <= 4 for each in built())
    assert all(12_500 < rows < 14_500 for rows in sum(built(), [])) and len(sum(built(), [])) >= 4


@pytest.mark.parametrize("partitions", [None, 4])
def test_a_worker_killed_in_mid_run(client, partitions, tmp_path):
    x, y = simulate(30_000)
    options = dict(grid=240, h=0.2, k=500)
    client.wait_for_workers(2)
    lazy = tailindex.Engine(x, y, partitions=partitions).estimate(chunks=40, **options)

    def die_once(block, block_id=None):
        """Kills the worker that has just made a middle block, with all that it holds and is still running."""
        if block_id == (3, 3) and not (tmp_path / "killed").exists():
            (tmp_path / "killed").write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
            time.sleep(60)
        return block

    before = client.run(os.getpid).values()
    lazy["hill"] = lazy.hill.copy(data=lazy.hill.data.map_blocks(die_once, meta=np.empty((0, 0))))
    assert_same(lazy.compute(), tailindex.Engine(x, y).estimate(**options))
    assert int((tmp_path / "killed").read_text()) in before
