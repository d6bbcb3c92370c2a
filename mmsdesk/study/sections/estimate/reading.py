"""Read the tables by age that an estimate takes."""

import numpy as np

from mmsdesk.estimation.populations import ByAge
from mmsdesk.files.formats.sources import Source
from mmsdesk.files.layouts.detection import find_layouts
from mmsdesk.files.options import NO_OPTIONS
from mmsdesk.files.progress import unwatched
from mmsdesk.files.series.extraction import extract
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.faults import faults
from mmsdesk.model.places import Places
from mmsdesk.model.schedule import Schedule


def read_by_age(source: Source) -> ByAge:
    """Read a table of counts or shares, in any layout that can be imported."""
    grid = source.grids[0]
    found = [
        series
        for layout in find_layouts(grid, NO_OPTIONS)
        for series in extract(grid, layout, 0, unwatched, NO_OPTIONS).series
    ]
    areas: dict[str, Floats] = {}
    for series in found:
        name = series.label or f"area {len(areas) + 1}"
        unreadable = {("population", row): text for row, text in series.unreadable.items()}
        places = Places({"population": series.cells, "age": series.age_cells})
        as_counts = Schedule(
            series.ages,
            rate=0 * series.values,
            population=series.values,
            name=name,
            unreadable=unreadable,
            places=places,
        )
        if problems := faults(as_counts):
            raise InputError(problems[0].message)
        if (blank := np.isnan(series.values)).any():
            age = series.ages[int(blank.argmax())]
            raise InputError.of("sections.area_lacks_age", name=name, age=age.label)
        if series.ages != found[0].ages or name in areas or not series.values.any():
            raise InputError.of("sections.areas_differ", name=name)
        areas[name] = series.values
    if not areas:
        raise InputError.of("sections.no_values_by_age")
    return ByAge(tuple(found[0].ages), areas)
