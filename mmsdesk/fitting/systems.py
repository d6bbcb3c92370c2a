"""Solve thousands of small positive definite systems at once.

LAPACK takes them one at a time, and at this size spends most of its time on getting ready. Here each step of
Cholesky's method is one array operation across all the systems.
"""

from collections.abc import Callable

import numpy as np

from mmsdesk.model.arrays import Floats

Solver = Callable[[Floats, Floats, Floats], Floats]
# Systems are padded to a multiple of this, so that NumPy rounds each alike however many there are.
_LANES = 16


def solve_together(systems: Floats, added: Floats, right: Floats) -> Floats:
    """Solve each of the (count × n × n) systems, with `added` on its diagonal, for its row of `right`.

    A system that rounding has left indefinite gives NaN.
    """
    count, size = right.shape
    factor = np.empty((size, size + 1, count + -count % _LANES), right.dtype)
    factor[:, :, count:] = np.eye(size, size + 1)[:, :, None]
    factor[:, :size, :count] = systems.transpose(1, 2, 0)
    # As a last column, the right side is substituted forwards while the rest is factored.
    factor[:, size, :count] = right.T
    diagonal = factor.reshape(size * (size + 1), -1)[:: size + 2]
    diagonal[:, :count] += added.T
    for index in range(size):
        row = factor[index, index:]
        if index:
            row -= np.einsum("kb,kjb->jb", factor[:index, index], factor[:index, index:])
        row /= np.sqrt(row[0])
    answer = factor[:, size].copy()
    for index in reversed(range(size)):
        known = answer[index]
        known /= diagonal[index]
        answer[:index] -= factor[:index, index] * known
    return np.ascontiguousarray(answer[:, :count].T)


def solve_singly(systems: Floats, added: Floats, right: Floats) -> Floats:
    """The same by LAPACK, which is the quicker for fewer than about a hundred systems."""
    full = systems.astype(float)
    full.reshape(len(full), -1)[:, :: right.shape[1] + 1] += added
    return np.linalg.solve(full, right[:, :, None])[:, :, 0].astype(right.dtype)
