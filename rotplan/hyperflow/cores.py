"""Sharing the machine's cores between a solver's steps and other work of this process."""

import os
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from threading import Lock
from typing import TypeVar

import numba

T = TypeVar("T")

# A thread asks for the interpreter after each of NumPy's calls. By default it would wait 5 ms every time.
_SECONDS_TO_SWITCH = 1e-4

_lock, _usual_switches = Lock(), list[float]()


def has_spare_core() -> bool:
    """Whether a second thread would get a core of its own."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return bool(min(cores, numba.config.NUMBA_NUM_THREADS) - len(_usual_switches) >= 2)  # type: ignore[attr-defined]


@contextmanager
def alongside(work: Callable[[], T]) -> Iterator[Future[T]]:
    """Do work in a second thread, which takes a core until it ends. Leaving the block waits for that."""

    def run() -> T:
        with _lock:
            _usual_switches.append(sys.getswitchinterval())
            sys.setswitchinterval(_SECONDS_TO_SWITCH)
        try:
            return work()
        finally:
            with _lock:
                sys.setswitchinterval(_usual_switches.pop())

    with ThreadPoolExecutor(1) as pool:
        yield pool.submit(run)
