import os
import subprocess
import sys
import threading
import time

import psutil
import pytest

from relaxfix.mip.workers import Worker, WorkerLostError
from tests.support import has_ended, wait_for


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


def test_a_worker_that_died_while_starting_is_lost_and_nothing_worse(worker):
    worker.start()
    (process := psutil.Process(worker._process.pid)).suspend()
    threading.Timer(0.2, process.kill).start()
    with pytest.raises(WorkerLostError, match="died"):
        worker.call(os.getpid)


def test_a_busy_worker_and_its_solver_end_with_a_parent_that_is_killed():
    code = """
import os, subprocess, sys, time
from relaxfix.mip import workers

def solving():
    workers.take_children_along()
    solver = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"])
    workers.send(os.getpid(), solver.pid)
    time.sleep(300)

workers.Worker().call(solving, on_message=lambda *ids: print(*ids, flush=True))
"""
    parent = subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE)
    worker, solver = (psutil.Process(int(word)) for word in parent.stdout.readline().split())
    parent.kill()
    parent.wait()
    wait_for(lambda: has_ended(worker) and has_ended(solver))
