"""The comparisons, by the names that `--table` takes."""

from collections.abc import Callable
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
    summary,
)
from mmsdesk.analysis.common import Analysis, Material, Request, first_few
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message


class Comparison(NamedTuple):
    table: Callable[[Material, Request], Analysis]
    needs_fits: bool


COMPARISONS = {
    "profiles": Comparison(profiles.table, True),
    "summary": Comparison(summary.table, True),
    "families": Comparison(families.table, True),
    "differentials": Comparison(differentials.table, False),
    "causes": Comparison(causes.table, True),
    "composition": Comparison(composition.table, True),
    "indicators": Comparison(indicators.table, False),
    "correlations": Comparison(correlations.table, False),
    "factors": Comparison(factors.table, False),
    "clusters": Comparison(clusters.table, False),
}


def analyse(name: str, material: Material, request: Request) -> Analysis:
    """With a first note that counts any schedules left out for want of a fit."""
    if not material.schedules:
        raise InputError.of("analysis.no_schedules")
    comparison = COMPARISONS[name]
    analysis = comparison.table(material, request)
    lacking = [each.name for each in material.schedules if each.name not in material.fits]
    if not (comparison.needs_fits and lacking):
        return analysis
    note = Message.note(
        "analysis.fits_lacking", count=len(lacking), schedules=len(material.schedules), names=first_few(lacking, 4)
    )
    return replace(analysis, notes=(note, *analysis.notes))
