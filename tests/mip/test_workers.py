import os
import subprocess
import sys
import time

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
    with pytest.raises(WorkerLostError, match="in time"):
        worker.call(time.sleep, 1000, give_up=lambda: True)


def test_a_users_own_process_pool_can_exit():
    code = """
from concurrent.futures import ProcessPoolExecutor
import relaxfix
with ProcessPoolExecutor(1) as pool:
    print(pool.submit(relaxfix.solve, relaxfix.generate(items=3, periods=3), "mip").result().status)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=100)
    assert done.stdout == "optimal\n"
