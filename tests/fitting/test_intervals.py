"""One-year parameters from probabilities of moving over five years."""

import numpy as np
import pytest

import mmsdesk
from mmsdesk import Schedule
from tests.support import AGES, STANDARD, formula, mentioning

ONE_YEAR = formula(STANDARD, AGES + 0.5)
FIVE_YEARS = np.array([1 - np.prod(1 - ONE_YEAR[age : age + 5]) for age in range(85)])


def test_the_simulated_probabilities_are_the_known_ones():
    assert FIVE_YEARS[[0, 20, 60]] == pytest.approx([0.09022888, 0.16618321, 0.01936543], abs=1e-8)


@pytest.mark.parametrize("options", [{}, {"family": "reduced", "lean": "published"}, {"match_total": True}])
def test_one_year_parameters_come_back(options):
    fit = mmsdesk.fit(Schedule(range(85), rate=FIVE_YEARS), interval=5, **options)
    assert fit.parameters == pytest.approx(STANDARD, rel=1e-3)
    assert fit.predict(AGES) == pytest.approx(ONE_YEAR, rel=1e-3)


def test_groups_of_counts_by_age_at_the_end_give_the_same_curve():
    labels = [f"{age}-{age + 4}" for age in range(0, 90, 5)]
    born_since = 30_000  # They have no age at the start, and are left out.
    movers = [born_since, *(1e6 * FIVE_YEARS.reshape(-1, 5).mean(axis=1))]
    fit = mmsdesk.fit(Schedule(labels, migrants=movers, population=[1e6] * 18), interval=5, age_at_end=True)
    assert fit.parameters == pytest.approx(STANDARD, rel=1e-3)


def test_infants_were_at_risk_for_half_of_a_single_year():
    halved = Schedule(AGES, rate=ONE_YEAR * np.where(AGES == 0, 0.5, 1))
    assert mmsdesk.fit(halved, "reduced", age_at_end=True).parameters == pytest.approx(STANDARD, rel=1e-3)


@pytest.mark.parametrize(
    ("values", "id"),
    [
        ({"migrants": FIVE_YEARS}, "fitting.interval_needs_population"),
        ({"rate": 9 * FIVE_YEARS}, "fitting.not_a_probability"),
    ],
)
def test_what_is_not_a_probability_is_refused(values, id):
    assert mentioning(id, mmsdesk.fit(Schedule(range(85), **values), interval=5).warnings)
