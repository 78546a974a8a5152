"""Work in a second thread."""

import sys
from threading import Event

import numba
import pytest

from rotplan.hyperflow import cores


def test_it_takes_a_core_until_it_ends(monkeypatch):
    monkeypatch.setattr(cores.os, "sched_getaffinity", lambda _: {0, 1}, raising=False)
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 2)
    begun, seen = Event(), Event()

    with cores.alongside(lambda: begun.set() or seen.wait(60)) as work:
        begun.wait(60)
        meanwhile = cores.has_spare_core()
        seen.set()

    assert (work.result(), meanwhile, cores.has_spare_core()) == (True, False, True)


def test_an_error_reaches_the_caller_and_leaves_the_interpreter_as_it_was():
    usual = sys.getswitchinterval()
    with pytest.raises(ZeroDivisionError), cores.alongside(lambda: 1 / 0) as work:
        work.result()

    assert sys.getswitchinterval() == usual
