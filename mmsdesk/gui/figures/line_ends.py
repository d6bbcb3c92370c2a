"""Names at the ends of lines, on the screen and on paper."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from mmsdesk.gui.figures.lettering import plain
from mmsdesk.gui.figures.spec import Line, LineEnds, Pane
from mmsdesk.gui.figures.style import Style
from mmsdesk.gui.figures.ticks import ticks

MOST_NAMED = 12
_LEADER = 1.3  # In heights of a line of text.


def with_named_ends(pane: Pane, letters_across: int = 110) -> Pane:
    """Name a pane's labelled single lines at their ends, if they are few. The pane is about so many letters wide."""
    lines = [each for each in pane.layers if isinstance(each, Line) and each.label and each.y.size == each.x.size]
    lines = [each for each in lines if np.isfinite(each.x + each.y).any()]
    if not 0 < len(lines) <= MOST_NAMED + 1:  # One more for an average.
        return pane
    low, high = pane.spans()[0]
    share = min(0.4, (max(len(each.label) for each in lines) + 5) / letters_across)
    # The room for the names has no numbers under it.
    numbers = ticks(pane.x, (low, high), 10) if pane.x.ticks is None else pane.x.ticks
    x = replace(pane.x, range=(low, low + (high - low) / (1 - share)), ticks=numbers)
    return replace(pane, layers=[*pane.layers, LineEnds(lines, sets_range=False)], x=x)


def paint_line_ends(
    painter: QPainter, ends: LineEnds, points: Sequence[QPointF], box: QRectF, style: Style, pixel: float = 1.0
) -> None:
    """Write each name beside its line's last point, in the painter's font. Names move apart so that none overlap."""
    metrics = QFontMetricsF(painter.font())
    shown = [pair for pair in zip(points, ends.lines, strict=True) if box.adjusted(-1, -1, 1, 1).contains(pair[0])]
    if not shown:
        return
    shown.sort(key=lambda pair: pair[0].y())
    unit = min(metrics.height(), box.height() / len(shown))
    heights = _spread([point.y() for point, _ in shown], unit, box.top() + unit / 2, box.bottom() - unit / 2)
    left = max(point.x() for point, _ in shown) + _LEADER * unit
    for (point, line), y in zip(shown, heights, strict=True):
        painter.setPen(style.pen(line, 0.7 * pixel, 0.55))
        painter.drawLine(point + QPointF(0.25 * unit, 0), QPointF(left - 0.2 * unit, y))
        painter.setPen(_legible(style.tint(line, 1), style.colour("ink")))
        text = metrics.elidedText(plain(line.label), Qt.TextElideMode.ElideMiddle, box.right() - left)
        painter.drawText(QPointF(left, y + metrics.capHeight() / 2), text)


def _legible(tint: QColor, ink: QColor) -> QColor:
    """Move a colour towards the ink, since thin letters need more contrast than a line."""
    pairs = (tint.red(), ink.red()), (tint.green(), ink.green()), (tint.blue(), ink.blue())
    red, green, blue = (round(0.72 * own + 0.28 * other) for own, other in pairs)
    return QColor(red, green, blue)


def _spread(wanted: Sequence[float], gap: float, low: float, high: float) -> list[float]:
    """Return the nearest places to these sorted ones that are `gap` apart, by pooling neighbours that collide."""
    pools: list[list[float]] = []
    for index, place in enumerate(wanted):
        pools.append([place - index * gap])
        while len(pools) > 1 and np.mean(pools[-2]) > np.mean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    starts = np.clip([np.mean(pool) for pool in pools for _ in pool], low, high - (len(wanted) - 1) * gap)
    return [float(start + index * gap) for index, start in enumerate(starts)]
