"""Counts or shares by age for one or more areas, such as populations or profiles of migrants."""

import numpy as np

from mmsdesk.estimation.populations import ByAge
from mmsdesk.files.series.cell_values import check_complete
from mmsdesk.files.series.values_by_age import Series, ValuesByAge
from mmsdesk.files.views.view import Context, Preview, Reading, View
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.faults import faults
from mmsdesk.model.messages import Message
from mmsdesk.model.places import Places
from mmsdesk.model.schedule import Schedule


class AreasView(View[ByAge]):
    """Takes each series as an area. All must have a value at each of the same ages."""

    reads_every_sheet = False

    def build(self, data: ValuesByAge, context: Context) -> Reading[ByAge]:
        ages = data.series[0].ages
        areas: dict[str, Floats] = {}
        for series in data.series:
            name = series.label or f"area {len(areas) + 1}"
            _check_cells(series, name)
            if series.ages != ages or name in areas or not series.values.any():
                raise InputError.of("reading.unlike_areas", name=name)
            areas[name] = series.values
        return Reading(ByAge(ages, areas), data.notes)

    def preview(self, content: ByAge) -> list[Preview]:
        quantity = Message("reading.values")
        return [Preview(name, content.ages, each, quantity) for name, each in content.areas.items()]

    def import_label(self, count: int) -> Message:
        return Message("reading.import_areas", count=count)


AREAS = AreasView()


def _check_cells(series: Series, name: str) -> None:
    """Refuse whatever would be a fault in a schedule's population, and any missing value."""
    as_population = Schedule(
        series.ages,
        rate=np.zeros(len(series.ages)),
        population=series.values,
        name=name,
        unreadable={("population", row): text for row, text in series.unreadable.items()},
        places=Places({"population": series.cells, "age": series.age_cells}),
    )
    if found := faults(as_population):
        raise InputError(found[0].message)
    check_complete(series, name)
