"""Small systems solved together give LAPACK's answers, and each the same bits in any company."""

import numpy as np
import pytest
from pytest import approx

from mmsdesk.fitting.systems import solve_singly, solve_together


def problems(count, size, number_type):
    random = np.random.default_rng(size)
    rows = random.normal(size=(count, size, 3 * size))
    parts = rows @ rows.transpose(0, 2, 1), random.uniform(size=(count, size)), random.normal(size=(count, size))
    return [each.astype(number_type) for each in parts]


@pytest.mark.parametrize("size", [1, 2, 7, 17])
def test_the_two_solvers_agree(size):
    given = problems(40, size, np.float64)
    assert solve_together(*given) == approx(solve_singly(*given), rel=1e-9, abs=1e-13)


@pytest.mark.parametrize("number_type", [np.float32, np.float64])
@pytest.mark.parametrize("rows", [slice(0, 1), slice(5, 7), slice(3, 20), slice(900, 1000)])
def test_company_changes_no_bit(rows, number_type):
    given = problems(1000, 17, number_type)
    assert np.array_equal(solve_together(*(each[rows] for each in given)), solve_together(*given)[rows])


def test_an_indefinite_system_spoils_no_other():
    systems, added, right = problems(3, 5, np.float32)
    expected = solve_together(systems, added, right)
    systems[1] *= -1
    with np.errstate(all="ignore"):
        found = solve_together(systems, added, right)
    assert np.isnan(found[1]).all() and np.array_equal(found[::2], expected[::2])
