import numpy as np
import pytest

from mmsdesk import Schedule
from mmsdesk.analysis import causes
from mmsdesk.analysis.common import Material, Request
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.runner import fit_all
from mmsdesk.fitting.settings import Settings
from tests.support import STANDARD, noisy_counts, refusal

CURVES = {
    "work": STANDARD,
    "education": {"a2": 0.04, "mu2": 18.5, "alpha2": 0.4, "lambda2": 0.8, "c": 0.0002},
    "health": {"a4": 0.00002, "lambda4": 0.08, "c": 0.0005},
}
PARTS = tuple(noisy_counts(curve, cause, keys={"why": cause}) for cause, curve in CURVES.items())


def small(cause, migrants, population=100, **keys):
    people = population and [population] * 2
    name = " ".join([cause, *keys.values()])
    return Schedule(["0-4", "5-9"], migrants=migrants, population=people, name=name, keys={"reason": cause, **keys})


def analyse(schedules, **request):
    return causes.table(Material(tuple(schedules)), Request(**request))


def test_each_part_gets_a_family_that_suits_it_and_the_parts_add_up():
    analysis = analyse(PARTS)
    assert analysis.table.column("family") == ["reduced", "labour+constant", "elderly+constant"]
    movers = np.array([each.migrants for each in PARTS])
    assert analysis.table.column("share_pct") == pytest.approx(100 * movers.sum(axis=1) / movers.sum())
    assert analysis.details[causes.BY_AGE].column("share_pct") == pytest.approx((100 * movers / movers.sum(0)).ravel())
    whole = analysis.details[causes.AGAINST_WHOLE].to_frame()
    assert list(whole.observed) == pytest.approx(movers.sum(axis=0) / PARTS[0].population)
    for column in ("fitted", "sum_of_parts"):
        assert (whole[column] - whole.observed).abs().sum() < 0.08 * whole.observed.sum()


def test_a_family_that_the_user_set_is_kept():
    fits = {"health": fit_all([Job(PARTS[2], Settings("slope"))])[0]}
    assert causes.table(Material(PARTS, fits), Request()).table.column("family")[1:] == ["labour+constant", "slope"]


def test_flows_are_pooled_or_grouped_and_a_total_is_no_cause():
    men = [small("a", [1, 1], sex="m"), small("b", [3, 3], sex="m"), small("Total", [4, 4], sex="m")]
    schedules = [*men, small("a", [9, 9], 300, sex="f"), small("b", [3, 3], 300, sex="f")]
    pooled = analyse(schedules).table
    assert pooled.column("share_pct") == pytest.approx([62.5, 37.5])
    assert pooled.column("gmr") == pytest.approx([10 * 10 / 400, 10 * 6 / 400])
    assert analyse(schedules, by=("sex",)).table.column("share_pct") == pytest.approx([25, 75, 75, 25])


def test_parts_of_migrants_alone_are_shares_of_all_migrants():
    table = analyse([small("a", [1, 1], None), small("b", [2, 4], None)]).table
    assert table.column("gmr") == pytest.approx([0.25, 0.75])


def test_every_group_is_fitted_and_the_shares_come_first():
    schedules = tuple(small(cause, [1, 2], area=str(area)) for area in range(25) for cause in "ab")
    reports = []
    material = Material(schedules, progress=lambda done, total, so_far: reports.append((done, total, so_far())))
    analysis = causes.table(material, Request(by=("area",)))
    assert [(done, total) for done, total, _ in reports] == [(0, 75), (21, 75), (42, 75), (63, 75)]
    assert reports[0][2].table.column("share_pct") == analysis.table.column("share_pct") == pytest.approx([50] * 50)


@pytest.mark.parametrize(
    ("schedules", "cause", "message"),
    [
        ([noisy_counts(keys={"sex": "m"})], None, "analysis.choose_a_key"),
        ([noisy_counts()], None, "analysis.no_key_to_choose"),
        (PARTS, "motive", "analysis.no_such_key"),
        ([small("a", [1, 1]), small("all", [1, 1])], None, "analysis.too_few_causes"),
        ([small("a", [1, 1]), small("b", [1, 1], 200)], None, "analysis.populations_differ"),
        ([small("a", [1, 1]), small("b", [1, 1], None)], None, "analysis.causes_differ"),
        ([small("a", [1, 1]), small("a", [2, 1])], None, "analysis.twins"),
        ([small("", [1, 1])], None, "analysis.no_value_of_key"),
    ],
)
def test_it_says_what_it_needs(schedules, cause, message):
    with refusal(message):
        analyse(schedules, cause=cause)
