"""The best estimate of net migration, on simulated moves in and out."""

import numpy as np
import pytest

import mmsdesk
from mmsdesk import Schedule
from tests.smoothing.simulated import AGES, GROUPS, true_rates

PEOPLE = 3000


def simulated(count):
    """Returns noisy net counts and their expected values."""
    random = np.random.default_rng(0)
    flows = np.array([[PEOPLE * true_rates(random) for _ in "io"] for _ in range(count)])
    moves = random.poisson(flows)
    return moves[:, 0] - moves[:, 1], flows[:, 0] - flows[:, 1]


@pytest.mark.parametrize("count", [1, 12])
@pytest.mark.parametrize("with_population", [True, False])
def test_net_counts_keep_their_total_and_come_nearer_the_truth(count, with_population):
    net, truth = simulated(count)
    population = np.full(85, PEOPLE) if with_population else None
    frame = mmsdesk.smooth(
        Schedule(AGES, net=each, population=population, name=f"area {n}") for n, each in enumerate(net)
    )
    found = frame.net.to_numpy().reshape(count, 85)
    assert list(frame)[:6] == ["schedule", "age", "rate", "lower", "upper", "net"]
    assert found.sum(axis=1) == pytest.approx(net.sum(axis=1))
    assert ((found - truth) ** 2).mean() < 0.35 * ((net - truth) ** 2).mean()
    expected = truth.ravel() / (PEOPLE if with_population else 1)
    assert ((frame.lower <= expected) & (expected <= frame.upper)).mean() > 0.88


def test_net_rates_in_groups_and_an_open_group_and_nothing_at_all():
    (net,), _ = simulated(1)
    groups = net.reshape(-1, 5).sum(axis=1)
    assert mmsdesk.smooth(Schedule(GROUPS, net_rate=groups / 15_000)).rate.sum() == pytest.approx(net.sum() / PEOPLE)
    opened = mmsdesk.smooth(Schedule([*GROUPS, "85+"], net=[*groups, -40]), curve_to=130)
    assert (opened.net[:85].sum(), opened.net[85:].sum()) == pytest.approx((net.sum(), -40))
    assert (mmsdesk.smooth(Schedule(AGES, net=0 * AGES)).net == 0).all()
