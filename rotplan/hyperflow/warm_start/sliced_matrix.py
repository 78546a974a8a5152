"""A sparse matrix laid out for SIMD products with a vector."""

import sys
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from rotplan.hyperflow.jit import Ints, Singles, Unsigned, ints, kernel, subroutine
from rotplan.hyperflow.sparse_vector import Vectors, shortest_first

LANES = 16


class Sliced(NamedTuple):
    """Slices of ``LANES`` lines, whose entries are interleaved and padded with zeros to the longest line.

    ``halves`` bounds two ranges of slices that take about the same time.
    """

    start: Unsigned
    at: Unsigned
    value: Singles
    halves: Unsigned


def padded(count: int) -> int:
    return -(-count // LANES) * LANES


class Submatrix(NamedTuple):
    """Some columns, sliced both ways, with the ``rows`` shortest first.

    ``load`` is each row's sum of its entries' sizes, times the weights of their columns.
    """

    by_column: Sliced
    by_row: Sliced
    rows: NDArray[np.intp]
    load: Singles


def submatrix(matrix: Vectors, row_count: int, columns: NDArray[np.intp], weight: Singles) -> Submatrix:
    """Columns of like length should be neighbours."""
    column_lengths, row_lengths = ints(padded(len(columns))), ints(row_count)
    _count(matrix, columns, column_lengths, row_lengths)
    rows, lengths = shortest_first(row_lengths), ints(padded(row_count))
    lengths[:row_count] = row_lengths[rows]
    result = Submatrix(_room(column_lengths), _room(lengths), rows, np.zeros(row_count, np.float32))
    _interleave(matrix, columns, weight, result, *np.empty((2, row_count), np.uint32))
    return result


def _room(lengths: Ints) -> Sliced:
    start, halves = np.zeros(len(lengths) // LANES + 1, np.uint32), np.zeros(3, np.uint32)
    _measure_slices(lengths, start, halves)
    return Sliced(start, np.zeros(start[-1], np.uint32), np.zeros(start[-1], np.float32), halves)


@kernel
def _count(matrix: Vectors, columns: NDArray[np.intp], column_lengths: Ints, row_lengths: Ints) -> None:
    for line in range(len(columns)):
        first, end = matrix.start[columns[line]], matrix.start[columns[line] + 1]
        column_lengths[line] = end - first
        for entry in range(first, end):
            row_lengths[matrix.at[entry]] += 1


@kernel
def _measure_slices(lengths: Ints, start: Unsigned, halves: Unsigned) -> None:
    count = len(start) - 1
    for k in range(count):
        longest = 0
        for line in range(k * LANES, (k + 1) * LANES):
            longest = max(longest, lengths[line])
        start[k + 1] = start[k] + longest * LANES
    middle, half_the_work = 0, (start[count] + LANES * count) // 2
    while start[middle] + LANES * middle < half_the_work:
        middle += 1
    halves[1], halves[2] = middle, count


@kernel
def _interleave(
    matrix: Vectors,
    columns: NDArray[np.intp],
    weight: Singles,
    result: Submatrix,
    place: Unsigned,
    following: Unsigned,
) -> None:
    by_column, by_row = result.by_column, result.by_row
    for line in range(len(result.rows)):
        place[result.rows[line]], following[line] = line, by_row.start[line // LANES] + line % LANES
    for line in range(len(columns)):
        target = by_column.start[line // LANES] + line % LANES
        for entry in range(matrix.start[columns[line]], matrix.start[columns[line] + 1]):
            row, value = place[matrix.at[entry]], np.float32(matrix.value[entry])
            by_column.at[target], by_column.value[target] = row, value
            by_row.at[following[row]], by_row.value[following[row]] = line, value
            result.load[row] += abs(value) * weight[line]
            target += LANES
            following[row] += LANES


@intrinsic
def _multiply_slice(_: Any, at: Any, value: Any, x: Any, out: Any, first: Any, end: Any, line: Any) -> Any:
    """``out[line + k % LANES]`` = the sum of ``value[k] * x[at[k]]`` over ``first <= k < end``.

    Written in LLVM's terms because it does not vectorise the plain loop, which takes nearly twice as long.
    Loads set the pace, so one fetches two indices.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        at, value, x, out = (
            context.make_array(signature.args[k])(context, builder, arguments[k]).data for k in range(4)
        )
        first, end, line = arguments[4:]
        lanes, index = ir.VectorType(ir.FloatType(), LANES), ir.IntType(64)

        def lanes_at(array: Any, position: Any) -> Any:
            return builder.bitcast(builder.gep(array, [position]), lanes.as_pointer())

        total = cgutils.alloca_once_value(builder, ir.Constant(lanes, None))
        with cgutils.for_range_slice(builder, first, end, index(LANES)) as (k, _):
            gathered = ir.Constant(lanes, None)
            for lane in range(0, LANES, 2):
                two = builder.bitcast(builder.gep(at, [builder.add(k, index(lane))]), index.as_pointer())
                both = builder.load(two, align=4)
                positions = builder.and_(both, index(2**32 - 1)), builder.lshr(both, index(32))
                for own, position in enumerate(positions[:: 1 if sys.byteorder == "little" else -1], lane):
                    entry = builder.load(builder.gep(x, [position]))
                    gathered = builder.insert_element(gathered, entry, index(own))
            product = builder.fmul(gathered, builder.load(lanes_at(value, k), align=4))
            builder.store(builder.fadd(builder.load(total), product), total)
        builder.store(builder.load(total), lanes_at(out, line), align=4)

    return types.void(at, value, x, out, types.int64, types.int64, types.int64), generate


@subroutine
def multiply(matrix: Sliced, half: int, x: Singles, out: Singles) -> tuple[np.uint64, np.uint64]:
    """One half of the product. Returns the range of its lines."""
    for k in range(matrix.halves[half], matrix.halves[half + 1]):
        first, end = matrix.start[k], matrix.start[k + 1]
        _multiply_slice(matrix.at, matrix.value, x, out, first, end, k * LANES)  # type: ignore[call-arg]
    return np.uint64(matrix.halves[half] * LANES), np.uint64(matrix.halves[half + 1] * LANES)
