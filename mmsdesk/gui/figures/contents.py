"""The first pages of a long report: what it is, and a line for each schedule."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from mmsdesk.fitting.result import Fit, Job
from mmsdesk.gui.figures.lettering import Type
from mmsdesk.gui.text import number_text, tr

_FEWEST_PAGES = 4  # A shorter report needs no contents.
# Each column's place, as a share of the width, and its alignment: 0 left, 1 right.
_COLUMNS = ((0.0, 0), (0.46, 0), (0.66, 1), (0.78, 1), (0.81, 0), (1.0, 1))
Line = tuple[Sequence[str], bool]  # Cells, and whether they are bold.


def contents_pages(
    about: Sequence[str], pages: Sequence[Sequence[tuple[Job, Fit | None]]], body: QRectF
) -> list[Callable[[QPainter], None]]:
    """A painter for each page. `pages` are those that follow, with their schedules."""
    if len(pages) < _FEWEST_PAGES:
        return []
    font = Type(8)
    method = tr(
        "Each schedule is fitted with a model of Rogers and Castro (1981): a sum of curves for children, the labour "
        "force and any later peaks. E is the absolute error as a percentage of the observed total, and the GMR is the "
        "sum of the observed values over the closed ages. The model describes a schedule's shape, and the best "
        "estimate gives the rates to use."
    )
    if any(job.schedule.is_net for page in pages for job, _ in page):
        about = [tr("Net migration has a best estimate, but the model is not fitted to it."), *about]
    lines: list[Line] = [([line], False) for text in (method, *about) for line in font.wrapped(text, body.width(), 4)]
    headings = tr("Schedule"), tr("Family"), tr("E (%)"), tr("GMR"), tr("Status"), tr("Page")
    lines += [([""], False), (headings, True)]
    room = int(body.height() / (1.15 * font.height))
    count = math.ceil((len(lines) + sum(map(len, pages))) / room)
    for number, page in enumerate(pages, start=count + 1):
        lines += [((*_cells(job, fit), str(number)), False) for job, fit in page]
    return [partial(_paint, lines=lines[at * room : (at + 1) * room], body=body) for at in range(count)]


def _cells(job: Job, fit: Fit | None) -> tuple[str, ...]:
    if job.schedule.is_net:
        return job.schedule.name, "", "", "", tr("net migration")
    if fit is None or fit.curve is None:
        return job.schedule.name, "", "", "", tr("failed") if fit else tr("not fitted")
    status = ", ".join([tr("warning")] * bool(fit.warnings) + [tr("pooled")] * bool(fit.common))
    return job.schedule.name, fit.family, number_text(fit.e, 3), number_text(fit.measures["gmr"], 3), status


def _paint(painter: QPainter, lines: Sequence[Line], body: QRectF) -> None:
    fonts = Type(8), Type(8, bold=True)
    for row, (cells, bold) in enumerate(lines):
        font, y = fonts[bold], body.top() + (row + 0.5) * 1.15 * fonts[0].height
        for text, (place, alignment) in zip(cells, _COLUMNS, strict=False):
            shown = font.elided(text, 0.44 * body.width()) if len(cells) > 1 else text
            font.write(painter, shown, body.left() + place * body.width(), y, QColor("#1A1A1A"), alignment)
