import numpy as np
import pytest

import mmsdesk
from mmsdesk.fitting.settings import Settings
from mmsdesk.study import edits
from mmsdesk.study.state import State
from mmsdesk.study.study import Study, fit_entries
from tests.support import AGES, STANDARD, formula, mentioning


def area(number, people, sex="female", **changes):
    rates = formula({**STANDARD, **changes}, AGES + 0.5) * (1 + number % 3)
    migrants = np.random.default_rng(number).poisson(people * rates)
    population = np.full(len(AGES), people)
    return mmsdesk.Schedule(
        AGES.tolist(), migrants=migrants, population=population, name=f"A{number}", keys={"sex": sex}
    )


SMALL = [area(number, 80) for number in range(15)]


def error(fits):
    truth = formula(STANDARD, AGES + 0.5)
    return np.mean([np.abs(fit.predict(AGES) / (1 + n % 3) - truth).sum() for n, fit in enumerate(fits)])


def test_small_areas_lean_on_the_common_curve_and_come_closer_to_the_truth():
    pooled = mmsdesk.fit_many(SMALL, "reduced", pool=True)
    assert error(pooled) < 0.7 * error(mmsdesk.fit_many(SMALL, "reduced"))
    assert all(0.5 < fit.pooling <= 1 for fit in pooled)
    assert mentioning("fitting.pooled", pooled[0].notes)[0].arguments["members"] == 15


def test_the_level_stays_free():
    for fit in mmsdesk.fit_many(SMALL, "reduced", pool=True):
        assert fit.predict(AGES) @ fit.schedule.population == pytest.approx(fit.schedule.migrants.sum(), rel=0.01)


def test_a_large_area_keeps_its_own_shape():
    large = mmsdesk.fit_many([*SMALL, area(30, 500_000, mu2=24)], "reduced", pool=True)[-1]
    assert large.parameters["mu2"] == pytest.approx(24, abs=0.1)
    assert large.pooling < 0.1


def test_pools_within_a_key_do_not_mix():
    males = [area(number, 80, "male", mu2=27) for number in range(20, 30)]
    fits = mmsdesk.fit_many(SMALL + males, "reduced", pool="sex")
    assert [fit.parameters for fit in fits[:15]] == [
        f.parameters for f in mmsdesk.fit_many(SMALL, "reduced", pool=True)
    ]
    assert fits[-1].common.parameters["mu2"] == pytest.approx(27, abs=1)


def test_the_order_of_the_pool_changes_nothing():
    forward, backward = (mmsdesk.fit_many(each, pool=True) for each in (SMALL, SMALL[::-1]))
    assert [fit.parameters for fit in forward] == [fit.parameters for fit in backward[::-1]]
    assert forward[0].family == "reduced"


@pytest.mark.parametrize("family", ["full+student", "labour+constant", "reduced+bell", "constant"])
@pytest.mark.parametrize("weighting", ["poisson", "chi2", "ls"])
def test_any_family_pools(family, weighting):
    fits = mmsdesk.fit_many(SMALL[:4], family, weighting, pool=True)
    assert all(fit.common is not None and np.isfinite(fit.predict(AGES)).all() for fit in fits)


def test_a_pooled_fit_honours_a_fixed_parameter():
    fits = mmsdesk.fit_many(SMALL, "reduced", pool=True, fixed={"mu2": 21})
    assert {fit.parameters["mu2"] for fit in fits} == {21}
    assert error(fits) < error(mmsdesk.fit_many(SMALL, "reduced", fixed={"mu2": 21}))


def test_too_small_a_pool_says_so():
    assert mentioning("fitting.fitted_alone", mmsdesk.fit_many(SMALL[:2], "reduced", pool=True)[0].notes)


def test_editing_one_member_refits_its_pool_and_no_other():
    members = [*SMALL[:3], *(area(number, 80, "male") for number in range(20, 23))]
    study = Study(edits.add_schedules(State(), members, Settings("reduced", pool=("sex",))))
    for fits in fit_entries(study.state, study.pending(), 1):
        study.record(fits)
    study.apply("Edit", edits.set_cells(study.state, study.state.entries[0].id, {("migrants", 20): 9.0}))
    assert [entry.schedule.name for entry in study.pending()] == ["A0", "A1", "A2"]
    study.undo()
    assert not study.pending()
