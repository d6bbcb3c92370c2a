"""Layers as vector shapes on a QPainter."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from mmsdesk.gui.figures.heat import heat_image, paint_cell_texts
from mmsdesk.gui.figures.lettering import Type
from mmsdesk.gui.figures.line_ends import paint_line_ends
from mmsdesk.gui.figures.marks import place_labels
from mmsdesk.gui.figures.spec import Axis, Band, Bars, Heat, Layer, Line, LineEnds, Marks, Points, Range
from mmsdesk.gui.figures.style import Style, polygon
from mmsdesk.model.arrays import Floats

PIXEL = 5.5  # What a pixel of line width or marker size on the screen becomes on paper.
_MOST_VECTOR_CELLS = 40_000
_REACH = 30  # In panes. Viewers choke on the coordinates of a curve that runs wild.


@dataclass(frozen=True)
class Frame:
    """A pane's place on paper, and the placed ranges that it shows."""

    box: QRectF
    x_span: Range
    y_span: Range
    y_axis: Axis
    style: Style
    type: Type

    def x(self, values: Any) -> Floats:
        return self.box.left() + self.box.width() * _shares(values, self.x_span)

    def y(self, values: Any) -> Floats:
        return self.placed_y(self.y_axis.placed(values))

    def placed_y(self, placed: Any) -> Floats:
        return self.box.bottom() - self.box.height() * _shares(placed, self.y_span)

    def shows(self, x: Floats, y: Floats, margin: float = 1.0) -> list[int]:
        """Which of these positions on paper are in the pane."""
        centre, width, height = self.box.center(), self.box.width(), self.box.height()
        inside = (abs(x - centre.x()) <= width / 2 + margin) & (abs(y - centre.y()) <= height / 2 + margin)
        return [int(index) for index in np.flatnonzero(inside)]


def _shares(values: Any, span: Range) -> Floats:
    shares = (np.asarray(values, dtype=float) - span[0]) / (span[1] - span[0] or 1.0)
    return np.where(np.isfinite(shares), np.clip(shares, -_REACH, _REACH), np.nan)


def _runs(values: Floats) -> list[slice]:
    """The stretches without a missing value."""
    edges = np.flatnonzero(np.diff(np.isfinite(values), prepend=False, append=False))
    return [slice(start, stop) for start, stop in edges.reshape(-1, 2)]


def _paint_line(painter: QPainter, line: Line, frame: Frame) -> None:
    painter.setPen(frame.style.pen(line, line.width * PIXEL))
    x = frame.x(line.x)
    for y in np.atleast_2d(frame.y(line.y)):
        for run in _runs(x + y):
            painter.drawPolyline(polygon(x[run], y[run]))


def _paint_line_ends(painter: QPainter, ends: LineEnds, frame: Frame) -> None:
    x, y = ends.extent()
    painter.setFont(frame.type.font)
    points = list(map(QPointF, frame.x(x).tolist(), frame.y(y).tolist()))
    paint_line_ends(painter, ends, points, frame.box, frame.style, PIXEL)


def _paint_points(painter: QPainter, points: Points, frame: Frame) -> None:
    tint, x, y = frame.style.tint(points), frame.x(points.x), frame.y(points.y)
    if points.hollow:
        painter.setPen(QPen(tint, 0.8 * PIXEL))
    else:
        painter.setBrush(tint)
    sizes = np.broadcast_to(points.size, x.shape) * PIXEL * 0.85
    for index in frame.shows(x, y):
        frame.style.paint_marker(painter, points, QPointF(x[index], y[index]), float(sizes[index]))


def _paint_marks(painter: QPainter, marks: Marks, frame: Frame) -> None:
    tint, x, y, small = frame.style.tint(marks), frame.x(marks.x), frame.y(marks.y), frame.type
    painter.setPen(QPen(tint, 0.8 * PIXEL))
    painter.setBrush(frame.style.colour("paper"))
    shown = frame.shows(x, y)
    points = [QPointF(x[index], y[index]) for index in shown]
    sizes = [QSizeF(small.width(marks.texts[index]) + 2 * PIXEL, small.height) for index in shown]
    avoid_x, avoid_y = marks.avoid or ((), ())
    avoid = frame.x(avoid_x), frame.y(np.asarray(avoid_y))
    boxes = place_labels(points, sizes, [marks.is_below(index) for index in shown], frame.box, avoid)
    for index, point, box in zip(shown, points, boxes, strict=True):
        frame.style.paint_marker(painter, marks, point, 7 * PIXEL)
        painter.fillRect(box, frame.style.colour("paper", 0.45))  # Faint, so that it hides no data.
        small.write(painter, marks.texts[index], box.center().x(), box.center().y(), tint, 0.5)


def _paint_bars(painter: QPainter, bars: Bars, frame: Frame) -> None:
    painter.setPen(frame.style.edge(bars, 0.8 * PIXEL))
    if not bars.hollow:
        painter.setBrush(frame.style.tint(bars))
    sides = np.stack([frame.x(bars.left), frame.y(bars.top), frame.x(bars.right), frame.y(bars.bottom)], axis=1)
    for left, top, right, bottom in sides[np.isfinite(sides).all(axis=1)].tolist():
        painter.drawRect(QRectF(QPointF(left, top), QPointF(right, bottom)).normalized())


def _paint_band(painter: QPainter, band: Band, frame: Frame) -> None:
    painter.setBrush(frame.style.tint(band))
    x, lower, upper = frame.x(band.x), frame.y(band.lower), frame.y(band.upper)
    for run in _runs(x + lower + upper):
        painter.drawPolygon(polygon(np.append(x[run], x[run][::-1]), np.append(lower[run], upper[run][::-1])))


def _paint_heat(painter: QPainter, heat: Heat, frame: Frame) -> None:
    rows, columns = heat.values.shape
    x = frame.x(np.linspace(*heat.x, columns + 1)).tolist()
    first, last = frame.y_axis.placed(np.array(heat.y))
    y = frame.placed_y(np.linspace(first, last, rows + 1)).tolist()
    if heat.values.size > _MOST_VECTOR_CELLS:
        painter.save()
        painter.translate(x[0], y[0])
        painter.scale((x[-1] - x[0]) / columns, (y[-1] - y[0]) / rows)
        painter.drawImage(0, 0, heat_image(heat, frame.style))
        painter.restore()
    else:
        shades = frame.style.shades(heat, heat.values).tolist()
        for row, column in np.argwhere(~np.isnan(heat.values)).tolist():
            cell = QRectF(QPointF(x[column], y[row]), QPointF(x[column + 1], y[row + 1])).normalized()
            if cell.intersects(frame.box):
                shade = QColor(*shades[row][column])
                if heat.opacity == 1:  # An edge of its own colour hides the seams.
                    painter.setPen(QPen(shade, min(PIXEL / 2, cell.width() / 4, cell.height() / 4)))
                painter.setBrush(shade)
                painter.drawRect(cell)
    painter.setFont(frame.type.font)
    paint_cell_texts(painter, heat, frame.style, QPointF(x[0], y[0]), QPointF(x[-1], y[-1]))


_KINDS: dict[type[Layer], Callable[[QPainter, Any, Frame], None]] = {
    Line: _paint_line,
    LineEnds: _paint_line_ends,
    Points: _paint_points,
    Marks: _paint_marks,
    Bars: _paint_bars,
    Band: _paint_band,
    Heat: _paint_heat,
}


def paint_layer(painter: QPainter, layer: Layer, frame: Frame) -> None:
    if layer.opacity:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        _KINDS[type(layer)](painter, layer, frame)
