"""A legend that wraps above a figure, so that it never hides data."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from mmsdesk.gui import theme
from mmsdesk.gui.figures.lettering import plain
from mmsdesk.gui.figures.spec import Bars, Figure, Heat, Layer, Line, Marks, Points
from mmsdesk.gui.figures.style import Style
from mmsdesk.gui.text import short_text, tr

_MARGIN, _MOST_ENTRIES, _SCALE_STEPS = 8, 14, 33
# In heights of a line of text. A curve's key is long enough to show its dashes.
_KEY, _LINE_KEY, _SCALE, _GAP = 1.1, 2.2, 6.0, 0.3


class Entry(NamedTuple):
    layer: Layer | None  # None for the note.
    text: str
    box: QRectF


def arrange(figure: Figure, metrics: QFontMetricsF, width: float) -> list[Entry]:
    """The entries and then the note, in rows no wider than `width`."""
    layers, unit = figure.legend(), metrics.height()
    wanted: list[tuple[Layer | None, str]] = [(layer, layer.label) for layer in layers[:_MOST_ENTRIES]]
    if len(layers) > _MOST_ENTRIES:
        wanted.append((None, figure.note or tr("and {0} more").format(len(layers) - _MOST_ENTRIES)))
    elif figure.note:
        wanted.append((None, figure.note))
    entries, x, y = [], 0.0, 0.0
    for layer, label in wanted:
        key = _key_width(layer, metrics)
        text = metrics.elidedText(plain(label), Qt.TextElideMode.ElideMiddle, width - key)
        size = key + metrics.horizontalAdvance(text)
        if x and x + size > width:
            x, y = 0.0, y + 1.1 * unit
        entries.append(Entry(layer, text, QRectF(x, y, size, unit)))
        x += size + 0.85 * unit
    return entries


def paint_entry(painter: QPainter, entry: Entry, style: Style, pixel: float = 1.0) -> None:
    """`pixel` is the width of a line of width 1."""
    layer, text, box = entry
    metrics, unit = QFontMetricsF(painter.font()), box.height()
    indent = _key_width(layer, metrics)
    key = QRectF(box.left(), box.top() + 0.2 * unit, indent - _GAP * unit, 0.6 * unit)
    if isinstance(layer, Heat):
        _paint_scale(painter, key, layer, style)
    elif layer is not None:
        _paint_key(painter, key, layer, style, pixel)
    painter.setPen(style.colour("ink" if layer else "muted"))
    painter.drawText(QPointF(box.left() + indent, box.top() + metrics.ascent()), text)


def _key_width(layer: Layer | None, metrics: QFontMetricsF) -> float:
    if isinstance(layer, Heat):
        return sum(map(metrics.horizontalAdvance, _scale_ends(layer))) + (_SCALE + 4 * _GAP) * metrics.height()
    return 0.0 if layer is None else ((_LINE_KEY if isinstance(layer, Line) else _KEY) + _GAP) * metrics.height()


def _paint_key(painter: QPainter, key: QRectF, layer: Layer, style: Style, pixel: float) -> None:
    opacity = max(layer.opacity, 0.7) if isinstance(layer, Line | Points) else layer.opacity
    hollow = isinstance(layer, Marks) or (isinstance(layer, Points | Bars) and layer.hollow)
    painter.setPen(QPen(style.tint(layer, 1), pixel) if hollow else QPen(Qt.PenStyle.NoPen))
    painter.setBrush(Qt.BrushStyle.NoBrush if hollow else style.tint(layer, opacity))
    if isinstance(layer, Line):
        painter.setPen(style.pen(layer, max(layer.width, 1.0) * pixel, opacity))
        painter.drawLine(QPointF(key.left(), key.center().y()), QPointF(key.right(), key.center().y()))
    elif isinstance(layer, Points | Marks):
        style.paint_marker(painter, layer, key.center(), 6 * pixel)
    else:
        if isinstance(layer, Bars):
            painter.setPen(style.edge(layer, pixel))
        painter.drawRect(key)


def _scale_ends(heat: Heat) -> list[str]:
    return [short_text(end, 3) for end in heat.scale]


def _paint_scale(painter: QPainter, key: QRectF, heat: Heat, style: Style) -> None:
    metrics = QFontMetricsF(painter.font())
    unit, (low, high) = metrics.height(), _scale_ends(heat)
    left, baseline = (
        key.left() + metrics.horizontalAdvance(low) + _GAP * unit,
        key.top() - 0.2 * unit + metrics.ascent(),
    )
    right = left + _SCALE * unit
    shades = style.shades(heat, np.linspace(*heat.scale, _SCALE_STEPS)).tolist()
    # Each step runs on under the next, so that no seams show.
    for x, shade in zip(np.linspace(left, right, _SCALE_STEPS, endpoint=False).tolist(), shades, strict=True):
        painter.fillRect(QRectF(x, key.top(), min(right - x, unit / 2), key.height()), QColor(*shade[:3]))
    painter.setPen(style.colour("ink"))
    painter.drawText(QPointF(key.left(), baseline), low)
    painter.drawText(QPointF(right + _GAP * unit, baseline), high)


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._figure = Figure()
        self._entries: list[Entry] = []
        self.hint = ""  # Advice for the screen alone, shown where the last row has room for it.
        self.keeps_height = False  # A new row would shift the plot under the pointer.

    def present(self, figure: Figure) -> None:
        self._figure = figure
        self._arrange()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def paintEvent(self, event: QPaintEvent) -> None:
        style = Style(theme.is_dark())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), style.colour("paper"))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(_MARGIN, _MARGIN / 2)
            for entry in self._entries:
                paint_entry(painter, entry, style, 1.2)
            if self.hint and self._entries:
                last, width = self._entries[-1].box, self.fontMetrics().horizontalAdvance(self.hint)
                box = QRectF(self.width() - 2 * _MARGIN - width, last.top(), width, last.height())
                if box.left() > last.right() + _MARGIN:
                    paint_entry(painter, Entry(None, self.hint, box), style)

    def _arrange(self) -> None:
        entries = self._entries = arrange(self._figure, QFontMetricsF(self.font()), self.width() - 2 * _MARGIN)
        if not self.keeps_height:
            self.setFixedHeight(int(entries[-1].box.bottom()) + _MARGIN if entries else 0)
