"""Joining the series of tables that stand side by side."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mmsdesk.files.series.values_by_age import Series
from mmsdesk.model.places import Cells

# The key that numbers tables which nothing else tells apart.
TABLE_KEY = "table"


def joined_sideways(left: Sequence[Series], right: Sequence[Series], part: int) -> list[Series]:
    """Add the series of a table to those on its left. `part` counts those tables.

    A series with the same labels as an earlier one goes on from it if its ages are older, as
    where a long table is printed in two halves. Otherwise the tables are numbered.
    """
    joined = list(left)
    places = {_labels(series): at for at, series in enumerate(left)}
    pairs = [(places.get(_labels(series)), series) for series in right]
    if all(at is None or left[at].ages[-1].first < series.ages[0].first for at, series in pairs):
        for at, series in pairs:
            if at is None:
                joined.append(series)
            else:
                joined[at] = _continued(left[at], series)
        return joined
    joined = [replace(series, keys={TABLE_KEY: "1", **series.keys}) for series in left]
    return joined + [replace(each, keys={TABLE_KEY: str(part + 1), **each.keys}) for each in right]


def _labels(series: Series) -> tuple[object, ...]:
    keys = (pair for pair in series.keys.items() if pair[0] != TABLE_KEY)
    return series.name, series.heading, *keys


def _continued(young: Series, old: Series) -> Series:
    def both(first: Cells, second: Cells) -> Cells:
        rows, columns = np.append(first.rows, second.rows), np.append(first.columns, second.columns)
        return Cells(first.sheet, rows, columns)

    later = {len(young.ages) + at: text for at, text in old.unreadable.items()}
    return replace(
        young,
        ages=young.ages + old.ages,
        values=np.append(young.values, old.values),
        cells=both(young.cells, old.cells),
        age_cells=both(young.age_cells, old.age_cells),
        unreadable={**young.unreadable, **later},
        total=old.total if math.isnan(young.total) else young.total,
        unknown_age=old.unknown_age if math.isnan(young.unknown_age) else young.unknown_age,
        bare_last_age=old.bare_last_age,
    )
