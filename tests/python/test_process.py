"""Life in a Python process: threads, Ctrl-C, fork, memory and the choice of build."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import tailindex
from support import assert_same, run_python, simulate

SETUP = """
        import os, signal, threading, time, numpy as np, tailindex
        x, y = np.random.default_rng(1).random((200_000, 2)), np.arange(200_000.0)
"""


def test_threads_share_an_engine():
    x, y = simulate()
    engine = tailindex.Engine(x, y, h=0.2)
    geometries = [dict(metric=m, period=p) for m in ("euclidean", "manhattan") for p in (None, (1, 1))]
    jobs = [dict(geometry, k=k) for k in range(9, 21) for geometry in geometries]
    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(lambda job: engine.estimate(x[:200], **job), jobs))
    for job, result in zip(jobs, results):
        assert_same(result, engine.estimate(x[:200], **job))


@pytest.mark.parametrize("call", [
    "estimate(points, h=0.9, k=100_000)",
    "check(points, h=0.9, k=100_000)",
    "select(points[:20_000], rule='hill-zipf', h=np.linspace(0.5, 1, 100), k=[10, 50_000])",
])
def test_ctrl_c_stops_the_work(call):
    """Each call would take minutes. The key is pressed by a Python thread, so the GIL must be free too."""
    assert run_python(SETUP + f"""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        engine, points = tailindex.Engine(x, y), np.random.default_rng(2).random((4_000_000, 2))

        def press():
            while not any(thread.name == "tailindex" for thread in threading.enumerate()):
                time.sleep(0.05)
            time.sleep(0.5)
            os.kill(os.getpid(), signal.SIGINT)

        threading.Thread(target=press).start()
        try:
            engine.{call}
        except KeyboardInterrupt:
            signal.alarm(60)  # The interpreter waits for the working thread before it exits.
            print(engine.estimate([0.5, 0.5], h=0.1, k=10)["status"])
    """) == "['ok']\n"


def test_fork_works_before_the_first_use_and_fails_clearly_after():
    assert run_python(SETUP + """
        import sys

        def in_child(work):
            if os.fork():
                assert os.wait()[1] == 0
                return
            signal.alarm(60)
            try:
                print(work()["status"][0])
            except RuntimeError as error:
                print("refused" if "spawn" in str(error) else error)
            sys.exit()

        in_child(lambda: tailindex.Engine(x, y).estimate(x, h=0.1, k=10))
        engine = tailindex.Engine(x, y, h=0.1, k=10, threads=4)
        engine.estimate(x)
        in_child(lambda: engine.estimate(x))
        in_child(lambda: engine.estimate(x[0], metric="manhattan"))
        in_child(lambda: tailindex.Engine(x, y))
        print(engine.estimate(x)["status"][0])
    """).split() == ["ok", "refused", "refused", "refused", "ok"]


def test_a_dropped_engine_returns_its_memory():
    before, during, after = map(int, run_python(SETUP + """
        def resident():
            time.sleep(0.1)
            print(open("/proc/self/statm").read().split()[1])

        x, y = np.tile(x, (8, 1)), np.tile(y, 8)
        tailindex.backend(), resident()
        engine = tailindex.Engine(x, y)
        engine.estimate(x[:1000], h=0.1, k=10), resident()
        del engine
        resident()
    """).split())
    assert after - before < (during - before) / 3


def test_a_build_that_cannot_run_is_an_error():
    assert "TAILINDEX_CPU is 'v9'" in run_python("""
        import tailindex
        try:
            tailindex.backend()
        except RuntimeError as error:
            print(error)
    """, TAILINDEX_CPU="v9")


def test_backends_agree():
    x, y = simulate()
    scalar, simd = (tailindex.Engine(x, y).estimate(x, h=0.2, k=30, backend=name) for name in ("scalar", "simd"))
    np.testing.assert_allclose(scalar["hill"], simd["hill"], rtol=0, atol=1e-11, equal_nan=False)
