import csv
import io
import itertools

import numpy as np
import pytest

from mmsdesk.cli.main import main
from mmsdesk.estimation import logit, regression
from mmsdesk.estimation.estimate import Estimate
from mmsdesk.estimation.populations import ByAge, from_profile
from mmsdesk.estimation.recipe import Evidence, Recipe, estimate
from mmsdesk.estimation.standards import CLASS_VALUES, from_classes, published_standards
from mmsdesk.model import published
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.family import Family
from mmsdesk.model.measures import classes, measures
from mmsdesk.model.schedule import Schedule
from tests.support import formula, refusal

BASIC = Estimate.of("basic", published_standards()["basic"].curve)
EVIDENCE = Evidence(published_standards())


@pytest.mark.parametrize(
    ("sex", "expected", "total"),
    [
        ("male", (0.02018, 0.10060, 0.06115, 19.7424, 0.10382, 0.4895, 0.00144), 0.8764),
        ("female", (0.02364, 0.09731, 0.07165, 21.1438, 0.12660, 0.3629, 0.00265), 0.9993),
    ],
)
def test_the_regression_system_gives_the_worked_values(sex, expected, total):
    found = regression.parameters(sex, 0.33, 15, 23)
    assert tuple(found.values()) == pytest.approx(expected, abs=6e-6)
    assert formula(found, np.arange(95) + 0.5).sum() == pytest.approx(total, abs=6e-5)
    assert regression.from_facts(sex, 0.33, 15, 23).gmr == pytest.approx(1)


def test_unusual_facts_get_a_warning_and_impossible_ones_the_reason():
    warning = regression.from_facts("female", 0.95, 15, 23).warnings[0]
    assert (warning.id, warning.arguments["name"]) == ("estimation.outside_1981", "delta12")
    with refusal("estimation.parameter_not_positive"):
        regression.from_facts("male", 0.3, 10, 28)
    with refusal("estimation.rho_not_positive"):
        logit.from_logit(BASIC, *logit.by_ratio(0.05, 0.04))


@pytest.mark.parametrize(
    ("rho", "gmr", "ratio", "rho_again"),
    [(0.5, 1.199, 0.723, 0.582), (0.9, 1.023, 0.559, 0.926), (1, 1, 0.525, 0.998), (1.5, 0.969, 0.384, 1.295)],
)
def test_the_logit_system_gives_the_worked_values(rho, gmr, ratio, rho_again):
    rates = logit.transformed(BASIC.rates, 2 * (rho - 1), rho)
    child, adult = rates[:5].mean(), rates[20:25].mean()
    assert (rates.sum(), child / adult, logit.by_ratio(child, adult)[1]) == pytest.approx(
        (gmr, ratio, rho_again), abs=6e-4
    )


def test_two_rates_and_a_rough_schedule_find_the_line_again():
    bent = logit.from_logit(BASIC, 0.4, 1.2)
    assert logit.by_two_rates(BASIC, *bent.by_group(logit.KEY_GROUPS)) == pytest.approx((0.4, 1.2), abs=0.02)
    assert logit.by_regression(BASIC, Schedule(range(95), rate=7 * bent.rates)) == pytest.approx((0.4, 1.2), abs=0.02)


@pytest.mark.parametrize(
    ("origin", "flow", "crude"), [("urban", "urban_to_rural", 0.01124), ("rural", "rural_to_urban", 0.03475)]
)
def test_the_1978_rates_follow_from_the_profile(origin, flow, crude):
    rows = [published.numbers(row) for row in published.rows("rogers1978_table1")]
    ages = (*(AgeGroup(age, age + 4) for age in range(0, 70, 5)), AgeGroup(70, None))
    tables = (ByAge(ages, {"": np.array([row[name] for row in rows])}) for name in ("profile", f"composition_{origin}"))
    rates = from_profile(*tables, crude).by_group(ages[:-1])
    assert rates == pytest.approx([row[f"rate_{flow}"] for row in rows[:-1]], abs=1e-4)


def test_every_hypothetical_schedule_is_of_its_classes():
    for chosen in itertools.product(*CLASS_VALUES.values()):
        curve = from_classes(*chosen, Family.parse("peak")).curve
        assert tuple(label.split()[0] for label in classes({**curve.parameters, **measures(curve)}).values()) == chosen


@pytest.mark.parametrize("method", ["standard", "regression", "logit", "classes"])
def test_a_component_is_added_and_the_gmr_kept(method):
    plain, retiring = (estimate(Recipe(method, add=add, gmr=2), EVIDENCE).estimate for add in ((), ("retirement",)))
    assert retiring.gmr == pytest.approx(2) and retiring.rates[63] > 1.3 * plain.rates[63]


def test_every_published_standard_is_a_curve():
    assert len(EVIDENCE.standards) == 37 + 12  # Those of 1981, and the UN's six for each sex.
    for name in EVIDENCE.standards:
        assert estimate(Recipe(standard=name), EVIDENCE).estimate.gmr == pytest.approx(1)


def run(capsys, *words):
    assert main(["estimate", *map(str, words)]) == 0
    return list(csv.DictReader(io.StringIO(capsys.readouterr().out)))


def test_the_command_prints_parameters_or_the_curve(capsys):
    words = "regression --sex female --delta12 0.25 --x-low 14 --x-high 22".split()  # noqa: SIM905
    (row,) = run(capsys, *words)
    assert float(row["mu2"]) == pytest.approx(-7.69 - 2.14 * 0.25 - 0.53 * 14 + 1.63 * 22)
    groups = run(capsys, *words, "--gmr", 3, "--curves", "--width", 5)
    assert groups[1]["age"] == "5-9" and 5 * sum(float(each["fitted"]) for each in groups) == pytest.approx(3)
    assert float(run(capsys, "logit", "--ratio", 0.5)[0]["rho"]) == pytest.approx(1.05)
    assert float(run(capsys, "households")[0]["d_o"]) > 0


def test_totals_and_crude_rates_are_kept(capsys, tmp_path):
    people = tmp_path / "people.csv"
    people.write_text(
        "age,North,South\n" + "".join(f"{a}-{a + 4},{900 - a},50\n" for a in range(0, 85, 5)) + "85+,99,7\n"
    )
    rows = run(capsys, "standard", "--population-file", people, "--total", 1001, 13, "--curves")
    assert [sum(int(row[area]) for row in rows) for area in ("North", "South")] == [1001, 13]
    assert max(rows, key=lambda row: int(row["North"]))["age"] == "20-24"
    rates = [
        float(row["fitted"])
        for row in run(capsys, "standard", "--population-file", people, "--crude-rate", 0.05, "--curves")
    ]
    sizes = [950 - a for a in range(0, 85, 5)] + [106]
    means = [np.mean(rates[a : a + 5]) for a in range(0, 85, 5)] + [np.mean(rates[85:])]
    assert np.average(means, weights=sizes) == pytest.approx(0.05)
