import os
import subprocess
import sys
import time

import psutil
import pytest

from relaxfix.mip.workers import Worker, WorkerLostError


@pytest.fixture
def worker():
    yield (made := Worker())
    made.kill()


def test_a_worker_lives_on_and_starts_again_after_a_crash(worker):
    first = worker.call(os.getpid)
    assert worker.call(os.getpid) == first != os.getpid()
    with pytest.raises(WorkerLostError, match="died"):
        worker.call(os._exit, 1)
    assert worker.call(os.getpid) != first


def test_a_call_that_hangs_is_ended(worker):
    worker.call(os.getpid)
    with pytest.raises(WorkerLostError, match="did not answer in time"):
        worker.call(time.sleep, 1000, give_up=lambda: True)
    assert not worker.running


def test_a_worker_that_is_still_starting_is_kept(worker):
    worker.start()
    (process := psutil.Process(worker._process.pid)).suspend()
    for _ in range(2):
        with pytest.raises(WorkerLostError, match="did not start in time"):
            worker.call(os.getpid, give_up=lambda: True)
    process.resume()
    assert worker.call(os.getpid) == process.pid


def test_a_users_own_process_pool_can_exit():
    code = """
from concurrent.futures import ProcessPoolExecutor
import relaxfix
with ProcessPoolExecutor(1) as pool:
    print(pool.submit(relaxfix.solve, relaxfix.generate(items=3, periods=3), "mip").result().status)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=100)
    assert done.stdout == "optimal\n"
