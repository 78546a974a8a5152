"""Doing many tasks at once, in processes of this machine or on a Dask cluster.

Tasks and results travel pickled, so no disk is shared. Only a few tasks are taken ahead of the workers.
"""

import multiprocessing
import os
import signal
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from rotplan.ingest import InputError

Key = TypeVar("Key")
Task = TypeVar("Task")
Result = TypeVar("Result")

CONNECT_SECONDS = 15
POLL_SECONDS = 0.2
TASKS_AHEAD = 4


@dataclass(frozen=True)
class Failure:
    """Stands for the result of a task that raised, or whose worker died."""

    message: str


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_processes(
    work: Callable[[Task], Result], tasks: Iterable[tuple[Key, Task]], jobs: int
) -> Generator[tuple[Key, Result | Failure], None, None]:
    """Yield results as they come. A process that dies fails only its own task, unlike in a pool."""
    waiting = iter(tasks)
    workers: dict[Any, multiprocessing.process.BaseProcess] = {}
    busy: dict[Any, Key] = {}
    try:
        while True:
            for key, task in islice(waiting, jobs - len(busy)):
                pipe = next((each for each in workers if each not in busy), None) or _start(work, workers)
                busy[pipe] = key
                with suppress(OSError):
                    pipe.send(task)
            if not busy:
                return
            for pipe in wait(list(busy)):
                yield busy.pop(pipe), _receive(pipe, workers)
    finally:
        for pipe, process in workers.items():
            process.kill()
            process.join()
            pipe.close()


def _start(work: Callable, workers: dict) -> Connection:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(work, theirs), daemon=True)
    with _one_thread():
        process.start()
    theirs.close()
    workers[ours] = process
    return ours


def _receive(pipe: Any, workers: dict) -> Any:
    try:
        return pipe.recv()
    except (EOFError, OSError):
        process = workers.pop(pipe)
        process.join()
        pipe.close()
        return Failure(
            f"Its process died with status {process.exitcode}. If memory ran out, use fewer --jobs."
        )


@contextmanager
def _one_thread() -> Iterator[None]:
    """Numba reads this when it is imported, so a process must be born with it."""
    before = os.environ.get("NUMBA_NUM_THREADS")
    os.environ["NUMBA_NUM_THREADS"] = "1"
    try:
        yield
    finally:
        if before is None:
            del os.environ["NUMBA_NUM_THREADS"]
        else:
            os.environ["NUMBA_NUM_THREADS"] = before


def _serve(work: Callable, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        while True:
            pipe.send(_attempt(work, pipe.recv()))


def _attempt(work: Callable[[Task], Result], task: Task) -> Result | Failure:
    try:
        return work(task)
    except Exception as error:
        return Failure(f"{type(error).__name__}: {error}")


def on_cluster(
    work: Callable[[Task], Result],
    tasks: Iterable[tuple[Key, Task]],
    address: str,
    note: Callable[[str], None],
) -> Generator[tuple[Key, Result | Failure], None, None]:
    """Yield results as they come. The scheduler gives the task of a worker that dies to another."""
    waiting = iter(tasks)
    with _client(address) as client:
        if not _threads(client, address):
            note("The cluster has no workers yet; waiting for one.")
        busy: dict[Any, Key] = {}
        while True:
            room = _threads(client, address) + TASKS_AHEAD - len(busy)
            for key, task in islice(waiting, max(room, 0)):
                busy[client.submit(_attempt_on_worker, work, _Opaque(task), pure=False)] = key
            if not busy:
                return
            finished = [future for future in busy if future.done()]
            for future in finished:
                yield busy.pop(future), _attempt(type(future).result, future)
            if not finished:
                time.sleep(POLL_SECONDS)


def _threads(client: Any, address: str) -> int:
    try:
        return sum(client.nthreads().values())
    except (OSError, RuntimeError, AttributeError):  # Which one depends on how far the client has closed.
        raise ConnectionError(f"Lost the scheduler at {address}. Run the same command to go on.") from None


class _Opaque:
    """Keeps Dask from searching a task's dataclasses and tuples for tasks of its own."""

    def __init__(self, task: Any) -> None:
        self.task = task


def _attempt_on_worker(work: Callable, wrapped: _Opaque) -> Any:
    import numba

    numba.set_num_threads(1)
    return _attempt(work, wrapped.task)


@contextmanager
def _client(address: str) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask. In a clone of rotplan: pip install ".[cluster]"') from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Use the one that `dask scheduler` prints."
        ) from None
    with client:
        yield client
