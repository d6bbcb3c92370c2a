"""The comparisons, by the names that `--table` takes."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from mmsdesk.analysis import (
    causes,
    clusters,
    composition,
    correlations,
    differentials,
    factors,
    families,
    indicators,
    profiles,
    ranking,
    summary,
    trends,
)
from mmsdesk.analysis.common import OBSERVED, Analysis, CurveName, Material, Request, first_few
from mmsdesk.analysis.measured import narrowed
from mmsdesk.analysis.observed import left_out
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.smoothing.result import BEST, MODEL


class Comparison(NamedTuple):
    table: Callable[[Material, Request], Analysis]
    uses_fits: bool
    # The values that it can work on, with its default first.
    curves: tuple[CurveName, ...] = (OBSERVED, MODEL, BEST)

    def needs_fits(self, request: Request) -> bool:
        """Tell whether the schedules must be fitted before this request can be met."""
        return request.curve == MODEL or (self.uses_fits and request.curve != BEST)


COMPARISONS = {
    "profiles": Comparison(profiles.table, True, (MODEL, BEST, OBSERVED)),
    "summary": Comparison(summary.table, True, (MODEL,)),
    "families": Comparison(families.table, True, (MODEL,)),
    "differentials": Comparison(differentials.table, False),
    "causes": Comparison(causes.table, True, (MODEL, BEST)),
    "composition": Comparison(composition.table, True),
    "indicators": Comparison(indicators.table, False),
    "correlations": Comparison(correlations.table, False),
    "factors": Comparison(factors.table, False),
    "clusters": Comparison(clusters.table, False),
    "trends": Comparison(trends.table, True, (MODEL,)),
    "ranking": Comparison(ranking.table, True, (MODEL,)),
}


def check_request(name: str, request: Request) -> None:
    """Refuse a curve that this comparison cannot work on."""
    if request.curve not in (None, *COMPARISONS[name].curves):
        raise InputError.of("analysis.only_the_model", name=name)


def analyse(name: str, material: Material, request: Request) -> Analysis:
    """Make a comparison. Its first notes name any schedules that lack the curve that it needs."""
    check_request(name, request)
    if not material.schedules:
        raise InputError.of("analysis.no_schedules")
    material = narrowed(material, request)
    net = [each.name for each in material.schedules if each.is_net]
    if len(net) == len(material.schedules):
        raise InputError.of("analysis.only_net")
    material = material.without_net()
    awaited = [each.name for each in material.schedules if each.name not in material.estimates]
    if request.curve == BEST and awaited:
        raise InputError.of("analysis.estimates_awaited", count=len(awaited), names=first_few(awaited, 4))
    comparison = COMPARISONS[name]
    analysis = comparison.table(material, request)
    notes = *left_out("analysis.left_out_net", net), *_curve_notes(comparison, material, request)
    return replace(analysis, notes=(*notes, *analysis.notes))


def _curve_notes(comparison: Comparison, material: Material, request: Request) -> Iterator[Message]:
    names = [each.name for each in material.schedules]
    if comparison.needs_fits(request) and (lacking := [name for name in names if name not in material.fits]):
        few = first_few(lacking, 4)
        yield Message.note("analysis.fits_lacking", count=len(lacking), schedules=len(names), names=few)
    if request.curve == BEST and (lacking := [name for name in names if not material.estimates[name].rates]):
        few = first_few(lacking, 4)
        yield Message.note("analysis.estimates_lacking", count=len(lacking), schedules=len(names), names=few)
    uses_a_curve = (request.curve or comparison.curves[0]) != OBSERVED
    if uses_a_curve and any(material.settings(name).interval > 1 for name in names):
        yield Message.note("analysis.curves_for_one_year")
