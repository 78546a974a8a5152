"""Two threads that share phases of some microseconds each, which is too short for locks that sleep.

Each phase has two halves. A thread prefers its own, whose data are in its core's cache, but takes the other
if no one has. So one thread alone does all the work, and the result never depends on who did what.
"""

from collections.abc import Callable
from threading import Thread
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from rotplan.hyperflow.cores import has_spare_core
from rotplan.hyperflow.jit import subroutine

# By half, a cache line apart: twice the number of its phase, and one more while a thread is at it.
Board = NDArray[np.int64]
_LINE = 16


def share(work: Callable[[Board, int], None], worthwhile: bool) -> None:
    """Call ``work`` as member 0, and in another thread as member 1 if there is a core for it."""
    board = np.zeros(2 * _LINE, np.int64)
    if not (worthwhile and has_spare_core()):
        work(board, 0)
        return
    other = Thread(target=work, args=(board, 1), daemon=True)
    other.start()
    work(board, 0)
    other.join()


def _cell(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.gep(
        context.make_array(signature.args[0])(context, builder, arguments[0]).data, [arguments[1]]
    )


@intrinsic
def _read(_: Any, board: Any, at: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_cell(context, builder, signature, arguments), "acquire", 8)

    return types.int64(board, types.int64), generate


@intrinsic
def _count_on(_: Any, board: Any, at: Any, present: Any) -> Any:
    """Add one to a cell if it still holds ``present``, and say whether it did."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        following = builder.add(arguments[2], arguments[2].type(1))
        cell = _cell(context, builder, signature, arguments)
        return builder.extract_value(builder.cmpxchg(cell, arguments[2], following, "seq_cst", "seq_cst"), 1)

    return types.boolean(board, types.int64, types.int64), generate


@subroutine
def claim(board: Board, member: int, phases: int) -> tuple[int, int]:
    """Wait for a half that can be begun. Returns its phase and its number; phase -1 when all are done."""
    while True:
        own: int = _read(board, member * _LINE)  # type: ignore[call-arg]
        other: int = _read(board, (1 - member) * _LINE)
        phase = min(own, other) >> 1
        if phase >= phases:
            return -1, 0
        half = member if own == 2 * phase else 1 - member
        if min(own, other) == 2 * phase and _count_on(board, half * _LINE, 2 * phase):
            return phase, half


@subroutine
def release(board: Board, phase: int, half: int) -> None:
    _count_on(board, half * _LINE, 2 * phase + 1)  # type: ignore[call-arg]
