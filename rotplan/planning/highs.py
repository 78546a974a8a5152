"""HiGHS, as the cross-check of the LP and as the solver of small MIPs."""

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse


def load(
    matrix: sparse.csc_array,
    demand: NDArray[np.float64],
    cost: NDArray[np.float64],
    capacity: NDArray[np.float64],
    *,
    offset: float = 0.0,
    integer: NDArray[np.bool_] | None = None,
) -> highspy.Highs:
    """Give a silent HiGHS the problem ``min offset + cost @ x, matrix @ x == demand, 0 <= x <= capacity``."""
    rows, columns = matrix.shape
    kinds = np.zeros(columns, np.int32) if integer is None else integer.astype(np.int32)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.passModel(
        columns, rows, matrix.nnz, int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), offset,
        cost, np.zeros(columns), capacity, demand, demand,
        matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data, kinds,
    )  # fmt: skip
    return highs
