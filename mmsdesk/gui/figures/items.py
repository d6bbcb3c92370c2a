"""Layers as pyqtgraph items. An item is made once and then fed new layers of its kind, which is far quicker."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter, QPen
from PySide6.QtWidgets import QGraphicsItem, QGraphicsPathItem

from mmsdesk.gui.figures.heat import heat_image, paint_cell_texts
from mmsdesk.gui.figures.line_ends import paint_line_ends
from mmsdesk.gui.figures.marks import place_labels
from mmsdesk.gui.figures.spec import Axis, Band, Bars, Grips, Heat, Layer, Line, LineEnds, Marks, Points, Range
from mmsdesk.gui.figures.style import Style
from mmsdesk.gui.theme import colour, is_dark
from mmsdesk.model.arrays import Floats

# Smoothing the edges of more points than this makes painting too slow.
_SMOOTH_POINTS = 5000
_CACHED, _UNCACHED = QGraphicsItem.CacheMode.DeviceCoordinateCache, QGraphicsItem.CacheMode.NoCache


def _feed_line(item: pg.PlotCurveItem, line: Line, axis: Axis) -> None:
    rows = np.atleast_2d(axis.placed(line.y))
    y = np.pad(rows, ((0, 0), (0, 1)), constant_values=np.nan).ravel()
    x = np.tile(np.append(line.x, np.nan), len(rows))
    pen = pg.mkPen(colour(line.colour, line.opacity), width=line.width)
    if line.dashed:
        pen.setDashPattern([4, 3])
    item.setData(x, y, pen=pen, connect="finite", antialias=len(x) < _SMOOTH_POINTS)


def _feed_points(item: pg.ScatterPlotItem, points: Points, axis: Axis) -> None:
    tint = colour(points.colour, points.opacity)
    known = np.isfinite(points.x + points.y)
    item.setData(
        x=points.x[known],
        y=axis.placed(points.y[known]),
        size=np.round(points.size[known]) if isinstance(points.size, np.ndarray) else points.size,
        pen=pg.mkPen(tint if points.hollow else None),
        brush=pg.mkBrush(None if points.hollow else tint),
        antialias=True,
    )


class _WholeViewItem(pg.GraphicsObject):
    """Draws in the screen's pixels, anywhere in the view."""

    def __init__(self) -> None:
        super().__init__()
        self._bounds = QRectF()

    def viewRangeChanged(self) -> None:
        self.prepareGeometryChange()
        self._bounds = box.viewRect() if isinstance(box := self.getViewBox(), pg.ViewBox) else QRectF()

    def boundingRect(self) -> QRectF:
        return self._bounds


class _MarksItem(_WholeViewItem):
    """Places its labels as it paints, since what they would cover depends on the zoom."""

    def __init__(self) -> None:
        super().__init__()
        self._marks = Marks(np.empty(0), np.empty(0), ())
        self._points: list[QPointF] = []
        self._avoid: tuple[Floats, Floats] = np.empty(0), np.empty(0)

    def feed(self, marks: Marks, axis: Axis) -> None:
        self._marks, self._points = marks, list(map(QPointF, marks.x.tolist(), axis.placed(marks.y).tolist()))
        x, y = marks.avoid or (np.empty(0), np.empty(0))
        self._avoid = x, axis.placed(y)
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        marks, to_screen, metrics = self._marks, painter.transform(), painter.fontMetrics()
        pane = to_screen.mapRect(self._bounds)
        places = enumerate(to_screen.map(each) for each in self._points)
        shown = {at: point for at, point in places if pane.adjusted(-1, -1, 1, 1).contains(point)}
        sizes = [QSizeF(metrics.horizontalAdvance(marks.texts[at]) + 4, metrics.height()) for at in shown]
        x, y = self._avoid
        avoid = to_screen.m11() * x + to_screen.dx(), to_screen.m22() * y + to_screen.dy()
        boxes = place_labels(list(shown.values()), sizes, [marks.is_below(at) for at in shown], pane, avoid)
        painter.resetTransform()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(colour(marks.colour, marks.opacity))
        painter.setBrush(colour("paper"))
        for (at, point), box in zip(shown.items(), boxes, strict=True):
            painter.drawPolygon([point + QPointF(*corner) for corner in ((-4, 0), (0, -5.5), (4, 0), (0, 5.5))])
            painter.fillRect(box, colour("paper", 0.6))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, marks.texts[at])


def _feed_bars(item: QGraphicsPathItem, bars: Bars, axis: Axis) -> None:
    known = np.isfinite(bars.left + bars.right + bars.bottom + bars.top)
    left, right = bars.left[known], bars.right[known]
    bottom, top = axis.placed(bars.bottom[known]), axis.placed(bars.top[known])
    x = np.stack([left, left, right, right, left], axis=1).ravel()
    y = np.stack([bottom, top, top, bottom, bottom], axis=1).ravel()
    item.setPath(pg.arrayToQPath(x, y, np.tile([1, 1, 1, 1, 0], len(left))))
    edge = pg.mkPen(colour(bars.colour, 1 if bars.hollow else min(1, 2 * bars.opacity)))
    edge.setStyle(Qt.PenStyle.DashLine if bars.hollow else Qt.PenStyle.SolidLine)
    item.setPen(edge)
    item.setBrush(pg.mkBrush(None if bars.hollow else colour(bars.colour, bars.opacity)))


def _feed_band(item: QGraphicsPathItem, band: Band, axis: Axis) -> None:
    x, y = np.append(band.x, band.x[::-1]), axis.placed(np.append(band.lower, band.upper[::-1]))
    known = np.isfinite(y)
    item.setPath(pg.arrayToQPath(x[known], y[known]))
    item.setPen(QPen(Qt.PenStyle.NoPen))
    item.setBrush(colour(band.colour, band.opacity))


class _HeatItem(pg.GraphicsObject):
    def __init__(self) -> None:
        super().__init__()
        self._heat: Heat | None = None
        self._image, self._cells = QImage(), QRectF()

    def feed(self, heat: Heat, axis: Axis) -> None:
        self.prepareGeometryChange()
        first, last = map(QPointF, heat.x, axis.placed(np.array(heat.y)).tolist())
        self._heat, self._image, self._cells = heat, heat_image(heat, Style()), QRectF(first, last)
        self.update()

    def boundingRect(self) -> QRectF:
        return self._cells.normalized()

    def paint(self, painter: QPainter, *_: object) -> None:
        if self._heat is None or self._image.isNull():
            return
        cells, to_screen = self._cells, painter.transform()
        painter.translate(cells.topLeft())
        painter.scale(cells.width(), cells.height())
        painter.drawImage(QRectF(0, 0, 1, 1), self._image)
        painter.resetTransform()
        first, last = to_screen.map(cells.topLeft()), to_screen.map(cells.bottomRight())
        paint_cell_texts(painter, self._heat, Style(is_dark()), first, last)


class _GripsItem(_WholeViewItem):
    def __init__(self) -> None:
        super().__init__()
        self._places: list[tuple[QPointF, str]] = []
        self._swept: Range | None = None

    def feed(self, grips: Grips, axis: Axis) -> None:
        points = map(QPointF, grips.x.tolist(), axis.placed(grips.y).tolist())
        self._places, self._swept = list(zip(points, grips.colours, strict=True)), grips.swept
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        to_screen = painter.transform()
        painter.resetTransform()
        if self._swept:
            left, right = (to_screen.map(QPointF(end, 0)).x() for end in self._swept)
            painter.fillRect(QRectF(left, 0, right - left, painter.device().height()), colour("muted", 0.25))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(colour("ink"), 1.2))
        for point, tint in self._places:
            painter.setBrush(colour(tint))
            painter.drawRect(QRectF(to_screen.map(point) - QPointF(4.5, 4.5), QSizeF(9, 9)))


class _LineEndsItem(_WholeViewItem):
    def __init__(self) -> None:
        super().__init__()
        self._ends = LineEnds(())
        self._points: list[QPointF] = []

    def feed(self, ends: LineEnds, axis: Axis) -> None:
        x, y = ends.extent()
        self._ends, self._points = ends, list(map(QPointF, x.tolist(), axis.placed(y).tolist()))
        self.viewRangeChanged()
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        to_screen = painter.transform()
        painter.resetTransform()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        points = [to_screen.map(point) for point in self._points]
        paint_line_ends(painter, self._ends, points, to_screen.mapRect(self._bounds), Style(is_dark()))


_KINDS: dict[type[Layer], tuple[Callable[[], Any], Callable[[Any, Any, Axis], None]]] = {
    Line: (pg.PlotCurveItem, _feed_line),
    LineEnds: (_LineEndsItem, _LineEndsItem.feed),
    Points: (pg.ScatterPlotItem, _feed_points),
    Marks: (_MarksItem, _MarksItem.feed),
    Bars: (QGraphicsPathItem, _feed_bars),
    Grips: (_GripsItem, _GripsItem.feed),
    Band: (QGraphicsPathItem, _feed_band),
    Heat: (_HeatItem, _HeatItem.feed),
}


class PaneItems:
    """The items of one pane."""

    def __init__(self, box: pg.ViewBox) -> None:
        self._box = box
        self._items: dict[type[Layer], list[Any]] = {kind: [] for kind in _KINDS}
        self._fed: dict[int, tuple[Layer, bool]] = {}

    def show(self, layers: list[Layer], axis: Axis) -> None:
        spare = {kind: list(items) for kind, items in self._items.items()}
        for depth, layer in enumerate(layers):
            make, feed = _KINDS[type(layer)]
            if spare[type(layer)]:
                item = spare[type(layer)].pop(0)
            else:
                item = make()
                self._items[type(layer)].append(item)
                self._box.addItem(item, ignoreBounds=True)
            is_new = self._fed.get(id(item)) != (layer, axis.log)
            # A curve that stands still while others move is drawn once, and from then on only copied.
            if (mode := _CACHED if isinstance(layer, Line | Band) and not is_new else _UNCACHED) != item.cacheMode():
                item.setCacheMode(mode)
            if is_new:
                feed(item, layer, axis)
                self._fed[id(item)] = layer, axis.log
            if item.zValue() != depth:
                item.setZValue(depth)
            item.setVisible(layer.opacity > 0)
        for item in (item for items in spare.values() for item in items):
            item.hide()
