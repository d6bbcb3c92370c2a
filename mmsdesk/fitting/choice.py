"""Which families to try, and which of them wins."""

import math
from collections.abc import Sequence

from mmsdesk.fitting.result import Candidate, Fit
from mmsdesk.fitting.settings import AUTO, Settings
from mmsdesk.fitting.target import Target
from mmsdesk.model.curve import Curve
from mmsdesk.model.errors import InputError
from mmsdesk.model.family import PRESETS, Family
from mmsdesk.model.messages import Message

_PLAIN = tuple(Family.parse(name) for name in PRESETS)
_WITH_STUDENT = tuple(Family.parse(f"{name}+student") for name in PRESETS)
# Data must reach this age to say anything of retirement or old age.
_OLD_AGE = 60
_STUDENT_AGES = frozenset(range(18, 22))
_SPARE_AGES = 3
_FEWEST_WHEN_LEANING = 4


def free_parameters(family: Family, settings: Settings) -> int:
    pairs = zip(family.classic, family.search, strict=True)
    return sum(not any(settings.constraint(each.name).fixed for each in pair) for pair in pairs)


def families_to_try(target: Target, settings: Settings) -> tuple[Family, ...]:
    """Raises InputError where there are too few ages for any."""
    ages = len(target.groups)
    smallest = _PLAIN[0] if settings.family == AUTO else Family.parse(settings.family)
    needed = free_parameters(smallest, settings)
    if ages < (min(needed, _FEWEST_WHEN_LEANING) if settings.lean else needed):
        raise InputError.of("fitting.too_few_ages", count=ages, needed=needed, family=smallest.name)
    if settings.family != AUTO:
        return (smallest,)
    single = {group.first for group in target.groups if group.first == group.last}
    families = _PLAIN + (_WITH_STUDENT if len(single & _STUDENT_AGES) >= 3 else ())
    if target.groups[-1].end <= _OLD_AGE:
        families = tuple(each for each in families if not {"retirement", "elderly"} & set(each.names))
    return smallest, *(each for each in families[1:] if ages - free_parameters(each, settings) >= _SPARE_AGES)


def scored(curves: Sequence[Curve], target: Target, settings: Settings) -> tuple[Candidate, ...]:
    """Each curve with its score: objective / dispersion + parameters × ln(ages)."""
    ages = len(target.groups)
    modelled = [target.modelled(curve) for curve in curves]
    objectives = [target.objective(values) for values in modelled]
    sizes = [free_parameters(curve.family, settings) for curve in curves]
    largest = max(range(len(curves)), key=sizes.__getitem__)
    dispersion = max(objectives[largest] / max(1, ages - sizes[largest]), _least_dispersion(target))
    return tuple(
        Candidate(curve, objective, target.e(values), objective / dispersion + size * math.log(ages))
        for curve, values, objective, size in zip(curves, modelled, objectives, sizes, strict=True)
    )


def winner(candidates: Sequence[Candidate]) -> Candidate:
    return min(candidates, key=lambda candidate: candidate.score)


def verdicts(fit: Fit) -> list[tuple[Candidate, Message]]:
    """The families tried, best first, each with the reason why it won or lost."""
    ranked = sorted(fit.candidates, key=lambda candidate: candidate.score)
    return [(each, _verdict(each, ranked, fit)) for each in ranked]


def _verdict(candidate: Candidate, ranked: Sequence[Candidate], fit: Fit) -> Message:
    best = ranked[0]
    if len(ranked) == 1:
        return Message("fitting.only_candidate") if fit.settings.family == AUTO else Message("fitting.your_choice")
    if candidate is best:
        margin = ranked[1].score - best.score
        return Message("fitting.chosen_for_pool" if fit.common else "fitting.chosen", margin=margin)
    if (extra := len(candidate.curve.values) - len(best.curve.values)) > 0:
        gains = candidate.objective < best.objective * (1 - 1e-6)
        return Message("fitting.gains_too_little", count=extra) if gains else Message("fitting.larger_and_no_closer")
    return Message("fitting.misses_too_much") if extra else Message("fitting.less_close")


def _least_dispersion(target: Target) -> float:
    if target.weighting.by_population and target.exposure is not None:
        return 1.0
    # Errors under a ten-thousandth of the mean are rounding, and earn no extra component.
    return 1e-8 * target.y.mean() ** target.weighting.degree * target.weights.mean()
