"""Warn of inputs that are valid numbers, but that no population has. Most come from a wrong unit or column."""

from collections.abc import Iterator

import numpy as np

from mmsdesk.model.arrays import Floats
from mmsdesk.model.messages import Message
from mmsdesk.projection.yearly.by_year import ByYear
from mmsdesk.projection.yearly.start import National

_CHILDREN_PER_WOMAN = (0.5, 10)
_ADULT_AGE, _LEAST_SURVIVING = 40, 0.1
# Of national totals, as logarithms: what another base population may differ by, and a year's growth.
_JUMP, _GROWTH = 0.1, 0.05


def doubts(population: Floats, fertility: ByYear, mortality: ByYear, national: National | None) -> Iterator[Message]:
    """Judge all regions together, since a small one can have any rates."""
    sizes = population.sum(axis=(1, 2)) + 1
    if population.shape[-1] > _ADULT_AGE + 1:
        fewest, most = _CHILDREN_PER_WOMAN
        children = np.average(fertility.values.sum(axis=(2, 3)), axis=1, weights=sizes)
        for at in np.flatnonzero((children > 0) & ((children < fewest) | (children > most)))[:1]:
            yield Message.warning("yearly.odd_fertility", year=str(fertility.years[at]), value=children[at])
        surviving = (1 - mortality.values[..., :_ADULT_AGE]).prod(axis=3).mean(axis=2)
        shares = np.average(surviving, axis=1, weights=sizes)
        for at in np.flatnonzero(shares < _LEAST_SURVIVING)[:1]:
            yield Message.warning("yearly.odd_mortality", share=shares[at], age=_ADULT_AGE)
    if national:
        years, totals = national.totals.years, national.totals.values.sum(axis=(1, 2))
        changes = np.abs(np.diff(np.log(totals + 1)))
        for at in np.flatnonzero(changes > _JUMP + _GROWTH * np.diff(years))[:1]:
            yield Message.warning(
                "yearly.odd_national", year=str(years[at + 1]), total=totals[at + 1], before=totals[at]
            )
