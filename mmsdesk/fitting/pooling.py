"""Pools of schedules: who belongs together, their common shape, and how far they vary around it."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mmsdesk.fitting.batch import Batch, batch_key
from mmsdesk.fitting.choice import families_to_try, scored, winner
from mmsdesk.fitting.descent import Checkpoint
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.search import Search
from mmsdesk.fitting.settings import Settings
from mmsdesk.fitting.shrinkage import Prior, Shrinkage
from mmsdesk.fitting.space import Space
from mmsdesk.fitting.target import Target, make_target
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError

FEWEST_MEMBERS = 3
# More schedules than this tell nothing new about the spread of their shapes.
_MOST_CONSULTED = 400
_ROUNDS = 12
# The spread expected before the set is seen: of ln(rate), of ages in years, and of heights as a share.
_EXPECTED_SPREAD = {"rate": 0.3, "age": 2.0, "height": 0.3}


def pool_key(job: Job) -> Hashable | None:
    """Equal for jobs that are pooled together; None for one that is fitted alone."""
    schedule, settings = job
    if settings.pool is None:
        return None
    within = tuple((key, schedule.keys.get(key)) for key in settings.pool)
    return within, settings.family, settings.age_offset, settings.interval, schedule.kind == "proportions"


def find_priors(jobs: Iterable[Job], wanted: set[Hashable], checkpoint: Checkpoint) -> dict[Hashable, Prior]:
    """The prior of each wanted pool that has enough members which can be fitted."""
    pools: dict[Hashable, list[Job]] = defaultdict(list)
    for job in jobs:
        if (key := pool_key(job)) is not None and key in wanted:
            pools[key].append(job)
    priors = {}
    for key, members in pools.items():
        targets = _targets(members, checkpoint)
        if len(targets) >= FEWEST_MEMBERS:
            with suppress(InputError), np.errstate(all="ignore"):
                priors[key] = _prior(targets, Settings(members[0].settings.family), checkpoint)
    return priors


def _targets(members: Sequence[Job], checkpoint: Checkpoint) -> list[Target]:
    named = []
    for job in members:
        checkpoint()
        with suppress(InputError):
            named.append((job.schedule.name, make_target(*job)))
    # A fixed order, so that not even rounding depends on the order of the file.
    return [target for _, target in sorted(named, key=lambda pair: (pair[0], pair[1].y.tobytes()))]


def _prior(targets: list[Target], settings: Settings, checkpoint: Checkpoint) -> Prior:
    alike: dict[Hashable, list[Target]] = defaultdict(list)
    for target in targets[:: -(-len(targets) // _MOST_CONSULTED)]:
        alike[batch_key(target)].append(target)
    whole = _summed(max(alike.values(), key=lambda members: sum(len(each.y) for each in members)))
    search = Search(Batch([whole]), settings, checkpoint)
    candidates = scored([search.curves(each)[0] for each in families_to_try(whole, settings)], whole, settings)
    common = winner(candidates).curve
    space = Space(common.family, {}, Batch([whole]))
    centre = space.points_of([common])[0]
    spread = np.array([_EXPECTED_SPREAD[each.role] for each in space.parameters])
    expected = np.where(space.is_height, spread * (centre + 0.2), spread) ** 2

    prior = Prior(common.family, centre, expected, len(targets), candidates)
    batches = [(Space(common.family, {}, Batch(members)), members) for members in alike.values()]
    fits: list[Shrinkage | None] = [None] * len(batches)
    for _ in range(_ROUNDS):
        offsets, doubts = [], []
        for index, (members_space, members) in enumerate(batches):
            fit, before = Shrinkage(members_space, members, prior, checkpoint), fits[index]
            fit.parameters = (before or fit).parameters
            fit.solve([(before or fit).points], rounds=1)
            fits[index] = fit
            offsets.append(fit.points / fit.stretch - prior.centre)
            doubts.append(fit.covariance / fit.stretch[:, :, None] / fit.stretch[:, None, :])
        prior = _revised(prior, np.concatenate(offsets), np.concatenate(doubts), expected)
        prior = replace(prior, centre=np.clip(prior.centre, space.lower[0], space.upper[0]))
    return prior


def _revised(prior: Prior, offsets: Floats, doubts: Floats, expected: Floats) -> Prior:
    """One step towards the likeliest centre and variances (MacKay's update), given the members' fits."""
    # The part of an offset that is shape, and not level.
    to_shape = prior.variances[:, None] * prior.precision
    shapes = offsets @ to_shape.T
    doubt = np.einsum("ij,njk,ik->ni", to_shape, doubts, to_shape)
    learnt = np.clip(np.diag(to_shape) - doubt / prior.variances, 0, 1)
    # The expected spread counts as one more member, which steadies a small pool.
    variances = ((shapes**2).sum(axis=0) + expected) / (learnt.sum(axis=0) + 1)
    return replace(prior, centre=prior.centre + shapes.mean(axis=0), variances=variances)


def _summed(targets: Sequence[Target]) -> Target:
    """The pool as one schedule, with each member brought to the same level."""
    totals: dict[AgeGroup, Floats] = defaultdict(lambda: np.zeros(2))
    counted = all(target.exposure is not None for target in targets)
    for target in targets:
        size = target.user_weights * (
            target.exposure if counted and target.exposure is not None else 1 / target.y.mean()
        )
        level = (size * target.y).sum() / size.sum()
        for group, pair in zip(target.groups, np.stack([size * target.y, size * level], axis=1), strict=True):
            totals[group] += pair
    groups = tuple(sorted(totals, key=lambda group: group.first))
    moves, exposure = np.array([totals[group] for group in groups]).T
    ones = np.ones(len(groups))
    return replace(
        targets[0], groups=groups, y=moves / exposure, exposure=exposure if counted else None, user_weights=ones
    )
