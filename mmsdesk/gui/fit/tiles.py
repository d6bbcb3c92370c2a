"""A schedule as a small plot. It is painted directly, since a wall shows dozens at a time."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QPolygonF, QTransform

from mmsdesk.fitting.result import Fit
from mmsdesk.gui import theme
from mmsdesk.gui.figures.lettering import plain
from mmsdesk.gui.figures.schedules import FITTED_COLOUR, Observed
from mmsdesk.gui.figures.spec import Axis
from mmsdesk.gui.figures.style import polygon
from mmsdesk.gui.fit.plot_labels import on_two_lines
from mmsdesk.gui.text import decimal_mark, tr
from mmsdesk.model.arrays import Floats
from mmsdesk.study.state import Entry

_MARGIN = 5


class _Sketch(NamedTuple):
    """Shapes in a unit square, whose origin is its top left corner."""

    fit: Fit | None
    used: QPolygonF
    unused: QPolygonF
    curve: QPolygonF
    zero: float | None  # The height of the zero line, for net migration.


class Tiles:
    """Paints tiles, and keeps the shapes of those that it has painted."""

    def __init__(self, log: bool = False) -> None:
        self._log = log
        self._sketches: WeakKeyDictionary[Entry, _Sketch] = WeakKeyDictionary()

    def paint(self, painter: QPainter, box: QRect, entry: Entry, fit: Fit | None, stale: bool) -> None:
        """Paint the name, the status, E, the data and the curve. A `stale` fit is grey."""
        metrics = painter.fontMetrics()
        line, inner = metrics.height(), box.adjusted(_MARGIN, 3, -_MARGIN, -_MARGIN)
        status = fit.outcome if fit and not stale else "pending"
        name = on_two_lines(plain(entry.schedule.name), metrics, inner.width())
        painter.setPen(theme.colour("ink"))
        painter.drawText(inner, Qt.AlignmentFlag.AlignLeft, name)
        # Every tile leaves two lines for its name, so that the curves of a row can be compared.
        inner.setTop(inner.top() + 2 * line + 2)
        theme.status_icon(status).paint(painter, QRect(inner.right() - line, inner.top(), line, line))
        if fit and fit.curve:
            painter.setPen(theme.colour("muted", 0.6 if stale else 1.0))
            error = tr("E {0}%").format(f"{fit.e:.1f}".replace(".", decimal_mark()))
            painter.drawText(inner.adjusted(0, 0, -line - 2, 0), Qt.AlignmentFlag.AlignRight, error)
        sketch = self._sketches.get(entry)
        if sketch is None or sketch.fit is not fit:
            sketch = self._sketches[entry] = _sketch(entry, fit, self._log)
        _paint_sketch(painter, QRectF(inner), sketch, stale)


def _paint_sketch(painter: QPainter, area: QRectF, sketch: _Sketch, stale: bool) -> None:
    placed = QTransform(area.width(), 0, 0, area.height(), area.left(), area.top())
    painter.setClipRect(area.adjusted(-2, -2, 2, 2), Qt.ClipOperation.IntersectClip)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if sketch.zero is not None:
        painter.setPen(theme.colour("muted", 0.5))
        painter.drawPolyline(placed.map(polygon(np.array([0.0, 1.0]), np.full(2, sketch.zero))))
    size = 2.4 if sketch.used.size() > 30 else 4
    for points, opacity in ((sketch.used, 1.0), (sketch.unused, 0.3)):
        painter.setPen(QPen(theme.colour("muted", opacity), size, c=Qt.PenCapStyle.RoundCap))
        painter.drawPoints(placed.map(points))
    painter.setPen(QPen(theme.colour("muted", 0.5) if stale else theme.colour(FITTED_COLOUR), 1.3))
    painter.drawPolyline(placed.map(sketch.curve))


def _sketch(entry: Entry, fit: Fit | None, log: bool) -> _Sketch:
    observed, is_net = Observed(entry.job), entry.schedule.is_net
    # What the model gives for each row, so that age groups and long intervals compare with the data.
    modelled = observed.modelled(fit.curve) if fit and fit.curve else np.full(len(observed.y), np.nan)
    axis = Axis(log=log and not is_net, from_zero=True)
    left, right = Axis().span(observed.x, 0.01, 0.01)
    reached = np.concatenate([observed.y, modelled[observed.used], [0.0] if is_net else []])
    low, high = axis.span(reached, 0.03, 0.03)

    def shape(values: Floats, rows: object) -> QPolygonF:
        kept = np.isfinite(observed.x + values) & np.asarray(rows)
        y = np.clip((high - axis.placed(values[kept])) / (high - low), -5, 5)
        return polygon((observed.x[kept] - left) / (right - left), y)

    zero = high / (high - low) if is_net else None
    return _Sketch(
        fit, shape(observed.y, observed.used), shape(observed.y, ~observed.used), shape(modelled, True), zero
    )
