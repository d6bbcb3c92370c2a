"""The import dialog's list of what was found, and the plot of the selected line."""

import numpy as np

from mmsdesk.files.views.view import Preview
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.settings import Settings
from mmsdesk.gui.figures.fits import Appearance, fit_figure
from mmsdesk.gui.figures.spec import PALETTE, Axis, Figure, Line, Pane, Points
from mmsdesk.gui.text import in_words, tr
from mmsdesk.gui.widgets.tables import RowsModel
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Value


class PartsModel(RowsModel):
    """A row for each part of the content, with its name, its ages and what its values are."""

    def value(self, row: Preview | Schedule, column: int) -> Value:
        if column == 0:
            return row.name
        if column == 1:
            return f"{row.ages[0].label} … {row.ages[-1].label}" if row.ages else ""
        if isinstance(row, Preview):
            return in_words(row.quantity)
        kinds = {
            "counts": tr("counts"),
            "rates": tr("rates"),
            "proportions": tr("migrants only"),
            "net": tr("net migration"),
        }
        return kinds[row.kind]


def preview_figure(part: Preview | Schedule) -> Figure:
    """Plot a schedule as the Fit page does, and any other values against their first ages."""
    if isinstance(part, Schedule):
        return fit_figure(Job(part, Settings()), None, Appearance(residuals=False))
    ages = np.array([age.first for age in part.ages], dtype=float)
    layers = (
        Line(ages, part.values, colour=PALETTE[0]),
        Points(ages, part.values, 5, colour=PALETTE[0]),
    )
    values = Axis(in_words(part.quantity), from_zero=True)
    return Figure([Pane(layers, Axis(tr("Age")), values, part.name)], part.name)
